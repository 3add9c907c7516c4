package bt.profile.avrcp.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Alarm;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.state.Kept;
import bt.profile.avrcp.transaction.AvctpChannel;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.Rejection;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The peer's registrations (AVRCP 1.6, 6.7.2). A change only marks its event. The notification is
 * built from the state of the moment when the peer is registered and the channel is idle, so
 * changes merge and none is lost. Registrations outlive the role that serves them, because some
 * cars never renew one that was rejected.
 */
public final class Notifications {
  /** A device files all else under the player that it takes to be addressed. */
  private static final Comparator<EventId> PLAYER_FIRST =
      Comparator.comparing(event -> event != EventId.ADDRESSED_PLAYER);

  private final AvctpChannel channel;
  private final Collection<RoleHandler> handlers;
  private final PeerFeatures peer;
  private final Continuation continuation;
  private final @Kept Map<EventId, Integer> labels = new EnumMap<>(EventId.class);
  private final @Kept Set<EventId> untold = EnumSet.noneOf(EventId.class);
  private final @Kept Alarm positionTimer;
  private @Kept Duration positionInterval = Duration.ZERO;
  private @Kept byte[] toldPosition = new byte[0];
  private boolean holding;

  Notifications(
      Scheduler scheduler,
      AvctpChannel channel,
      Collection<RoleHandler> handlers,
      PeerFeatures peer,
      Continuation continuation) {
    this.continuation = continuation;
    this.positionTimer =
        new Alarm(scheduler, () -> freshen(EventId.POSITION).thenRun(this::checkPosition));
    this.channel = channel;
    this.handlers = handlers;
    this.peer = peer;
  }

  public boolean isRegistered(EventId event) {
    return labels.containsKey(event);
  }

  /** Tells the peer of a change, now or when it next registers. Store the new state first. */
  public void changed(EventId event) {
    untold.add(event);
    flush();
  }

  /** Holds back what the task marks as changed until it has stored all. */
  public void together(Runnable task) {
    holding = true;
    task.run();
    holding = false;
    flush();
  }

  /** Like {@link #changed}, but for a change that the next interim response tells well enough. */
  public void changedIfRegistered(EventId event) {
    if (isRegistered(event)) {
      changed(event);
    }
  }

  /** The events that this peer may register for. */
  Set<EventId> offered() {
    return peer.usable(handlers.stream().flatMap(handler -> handler.events().stream()));
  }

  CompletableFuture<Void> register(int label, ByteReader parameters) {
    Optional<EventId> asked = EventId.of(parameters.u8()).filter(offered()::contains);
    Duration interval = Duration.ofSeconds(Math.max(1, parameters.u32()));
    EventId event = asked.orElseThrow(Notifications::notOffered);
    return freshen(event)
        .thenRun(
            () -> {
              byte[] value = value(event).orElseThrow(Notifications::notOffered);
              labels.put(event, label);
              send(label, AvcCode.INTERIM, event, value);
              if (event == EventId.POSITION) {
                toldPosition = value;
                positionInterval = interval;
                positionTimer.set(interval);
              }
            });
  }

  void flush() {
    for (EventId event : untold.stream().sorted(PLAYER_FIRST).toList()) {
      Integer label = labels.get(event);
      if (label == null || holding || continuation.isUnderWay() || !channel.awaitIdle()) {
        continue;
      }
      byte[] value = value(event).orElse(null);
      if (value != null) {
        labels.remove(event);
        untold.remove(event);
        send(label, AvcCode.CHANGED, event, value);
      }
    }
  }

  void close() {
    labels.clear();
    positionTimer.cancel();
  }

  List<String> dump() {
    return labels.keySet().stream().map(EventId::name).toList();
  }

  /** A position that stands still is no news; the player says when it runs again. */
  private void checkPosition() {
    if (value(EventId.POSITION).filter(now -> !Arrays.equals(now, toldPosition)).isPresent()) {
      changedIfRegistered(EventId.POSITION);
    } else if (isRegistered(EventId.POSITION)) {
      positionTimer.set(positionInterval);
    }
  }

  private CompletableFuture<Void> freshen(EventId event) {
    return handlerOf(event).map(handler -> handler.freshen(event)).orElse(completedFuture(null));
  }

  private Optional<byte[]> value(EventId event) {
    return handlerOf(event).map(handler -> handler.value(event));
  }

  private Optional<RoleHandler> handlerOf(EventId event) {
    return handlers.stream().filter(handler -> handler.events().contains(event)).findFirst();
  }

  private static Rejection notOffered() {
    return new Rejection(ErrorStatus.INVALID_PARAMETER);
  }

  private void send(int label, AvcCode code, EventId event, byte[] value) {
    byte[] parameters = ByteWriter.bigEndian().u8(event.id()).bytes(value).toArray();
    channel.respond(label, PduType.REGISTER_NOTIFICATION.frame(code, parameters));
  }
}
