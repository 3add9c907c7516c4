package bt.profile.avrcp.session;

import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.Pdu;
import bt.profile.avrcp.wire.PduType;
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

  private final Outbox outbox;
  private final Collection<Party> parties;
  private final Peer peer;
  private final LongAnswers longAnswers;
  private final Map<EventId, Integer> labels = new EnumMap<>(EventId.class);
  private final Set<EventId> untold = EnumSet.noneOf(EventId.class);
  private final Countdown positionTimer;
  private Duration positionInterval = Duration.ZERO;
  private byte[] toldPosition = new byte[0];
  private boolean holding;

  Notifications(
      Scheduler scheduler,
      Outbox outbox,
      Collection<Party> parties,
      Peer peer,
      LongAnswers longAnswers) {
    this.longAnswers = longAnswers;
    this.positionTimer = new Countdown(scheduler, this::checkPosition);
    this.outbox = outbox;
    this.parties = parties;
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
    Set<EventId> events = EnumSet.noneOf(EventId.class);
    parties.forEach(party -> events.addAll(party.events()));
    if (peer.volumeObstacle().isPresent()) {
      events.remove(EventId.VOLUME);
    }
    if (peer.browsingObstacle().isPresent()) {
      events.removeIf(event -> !event.isOld());
    }
    return events;
  }

  void register(int label, ByteReader parameters) {
    Optional<EventId> asked = EventId.of(parameters.u8()).filter(offered()::contains);
    long seconds = parameters.u32();
    Optional<byte[]> value = asked.flatMap(this::value);
    if (value.isEmpty()) {
      outbox.send(label, ErrorStatus.INVALID_PARAMETER.reject(PduType.REGISTER_NOTIFICATION.id()));
      return;
    }
    EventId event = asked.orElseThrow();
    labels.put(event, label);
    send(label, AvcCode.INTERIM, event, value.get());
    if (event == EventId.POSITION) {
      toldPosition = value.get();
      positionInterval = Duration.ofSeconds(Math.max(1, seconds));
      awaitPosition();
    }
    flush();
  }

  void flush() {
    for (EventId event : untold.stream().sorted(PLAYER_FIRST).toList()) {
      Integer label = labels.get(event);
      if (label == null || holding || longAnswers.isUnderWay() || !outbox.awaitIdle()) {
        continue;
      }
      value(event)
          .ifPresent(
              value -> {
                labels.remove(event);
                untold.remove(event);
                send(label, AvcCode.CHANGED, event, value);
              });
    }
  }

  void close() {
    labels.clear();
    positionTimer.cancel();
  }

  List<String> dump() {
    return labels.keySet().stream().map(EventId::name).toList();
  }

  void save(ByteWriter out) {
    out.u8(labels.size());
    labels.forEach((event, label) -> Saved.constant(out.u8(label), event));
    Saved.events(out, untold);
    positionTimer.save(out);
    Saved.duration(out, positionInterval);
    Saved.bytes(out, toldPosition);
  }

  void restore(ByteReader in) {
    for (int left = in.u8(); left > 0; left--) {
      int label = in.u8();
      labels.put(Saved.constant(in, EventId.class), label);
    }
    untold.addAll(Saved.events(in));
    positionTimer.restore(in);
    positionInterval = Saved.duration(in);
    toldPosition = Saved.bytes(in);
  }

  private void awaitPosition() {
    positionTimer.start(positionInterval);
  }

  /** A position that stands still is no news; the player says when it runs again. */
  private void checkPosition() {
    if (value(EventId.POSITION).filter(now -> !Arrays.equals(now, toldPosition)).isPresent()) {
      changedIfRegistered(EventId.POSITION);
    } else if (isRegistered(EventId.POSITION)) {
      awaitPosition();
    }
  }

  private Optional<byte[]> value(EventId event) {
    return parties.stream()
        .filter(party -> party.events().contains(event))
        .findFirst()
        .map(party -> party.value(event));
  }

  private void send(int label, AvcCode code, EventId event, byte[] value) {
    byte[] parameters = ByteWriter.bigEndian().u8(event.id()).bytes(value).toArray();
    outbox.send(label, new Pdu(PduType.REGISTER_NOTIFICATION, parameters).toFrame(code));
  }
}
