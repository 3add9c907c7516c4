package bt.profile.avrcp.connection;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.api.state.Restorable;
import bt.profile.avrcp.session.Session;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps at most one session with each device. When both sides open a control channel at once, both
 * are closed, and we try again after a random time (AVRCP 1.6, 4.1.1).
 */
final class Connector {
  static final Endpoint ENDPOINT = Endpoint.l2cap(0x0017);

  private static final int MAX_TRIES = 4;
  private static final int SHORTEST_PAUSE_MILLIS = 100;
  private static final int LONGEST_PAUSE_MILLIS = 1000;

  private final ProfileContext context;
  private final AudioWatch audio;
  private final Consumer<Session> opened;
  private final Consumer<Session> closed;
  private final @Kept KeptMap<Channel, Session> sessions = new KeptMap<>(this::newSession);
  private final @Kept Set<Session> openedByUs = new HashSet<>();
  private final @Kept KeptMap<Address, Attempt> attempts = new KeptMap<>(Attempt::new);

  Connector(
      ProfileContext context,
      AudioWatch audio,
      Consumer<Session> opened,
      Consumer<Session> closed) {
    this.context = context;
    this.audio = audio;
    this.opened = opened;
    this.closed = closed;
    context.listen(ENDPOINT, channel -> accept(channel, false));
  }

  List<Session> sessions() {
    return List.copyOf(sessions.values());
  }

  Optional<Session> session(Address device) {
    return sessions.values().stream().filter(each -> each.device().equals(device)).findFirst();
  }

  boolean isOpening(Address device) {
    return attempts.containsKey(device);
  }

  boolean isIdle() {
    return attempts.isEmpty() && sessions.values().stream().allMatch(Session::isIdle);
  }

  CompletableFuture<Void> open(Address device) {
    boolean underWay = isOpening(device);
    Attempt attempt = attempts.obtain(device);
    if (!underWay) {
      attempt.connect();
    }
    return attempt.result.copy();
  }

  void close(Address device) {
    Attempt attempt = attempts.get(device);
    if (attempt != null) {
      attempt.giveUp(new BluetoothException(Reason.DISCONNECTED, "it was disconnected"));
    }
    session(device).ifPresent(session -> session.closed("closed by this side"));
  }

  private Channel.Handler accept(Channel channel, boolean ours) {
    Address device = channel.peer();
    Session rival = session(device).orElse(null);
    if (isOpening(device) && !ours) {
      attempts.obtain(device).crossed = true;
    }
    if (rival == null) {
      Session session = sessions.obtain(channel);
      if (ours) {
        openedByUs.add(session);
      }
      opened.accept(session);
      return session;
    }
    if (ours || openedByUs.contains(rival)) {
      context.count("collisions");
      rival.closed("both sides opened a channel at once");
      if (!isOpening(device)) {
        attempts.obtain(device).tryLater();
      }
    }
    return channel.refuse();
  }

  private Session newSession(Channel channel) {
    return new Session(
        context,
        channel,
        ended -> {
          sessions.remove(channel);
          openedByUs.remove(ended);
          closed.accept(ended);
        });
  }

  /** Our tries at a channel to one device. */
  private final class Attempt implements Restorable {
    private final Address device;
    private final CompletableFuture<Void> result = new CompletableFuture<>();
    private final @Kept Alarm pause = new Alarm(context.scheduler(), this::connect);
    private @Kept int tries;
    private @Kept boolean crossed;

    Attempt(Address device) {
      this.device = device;
    }

    @Override
    public void restored() {
      if (!pause.isSet()) {
        pause.set(Duration.ZERO);
      }
    }

    void connect() {
      if (session(device).isPresent()) {
        conclude(null);
        return;
      }
      tries++;
      context
          .connect(
              device,
              ENDPOINT,
              channel -> result.isDone() ? channel.refuse() : accept(channel, true))
          .whenComplete((channel, failure) -> conclude(failure));
    }

    void tryLater() {
      int millis = ThreadLocalRandom.current().nextInt(SHORTEST_PAUSE_MILLIS, LONGEST_PAUSE_MILLIS);
      crossed = false;
      pause.set(Duration.ofMillis(millis));
    }

    void giveUp(BluetoothException cause) {
      attempts.remove(device);
      pause.cancel();
      result.completeExceptionally(cause);
    }

    private void conclude(@Nullable Throwable failure) {
      if (result.isDone()) {
        return;
      }
      if (session(device).isPresent()) {
        attempts.remove(device);
        result.complete(null);
        return;
      }
      BluetoothException cause =
          failure == null
              ? new BluetoothException(
                  Reason.DISCONNECTED, "the channel closed as soon as it opened")
              : BluetoothException.from(failure);
      // Beside live audio, a refusal is most likely a collision that only the peer saw.
      boolean collision =
          (crossed || audio.isConnected(device))
              && (cause.reason() == Reason.REFUSED || cause.reason() == Reason.DISCONNECTED);
      if (collision && tries < MAX_TRIES) {
        tryLater();
      } else {
        giveUp(cause);
      }
    }
  }
}
