package bt.profile.avrcp.session;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Keeps at most one control channel to each device. When both sides open one at once, both are
 * closed, and we try again after a random time (AVRCP 1.6, 4.1.1).
 */
final class Connector {
  static final int PSM = 0x0017;

  private static final int MTU = 672;
  private static final int MAX_TRIES = 4;
  private static final int MIN_BACKOFF_MILLIS = 100;
  private static final int MAX_BACKOFF_MILLIS = 1000;
  private static final Channel.Handler DEAF = packet -> {};

  /** Hears of the one channel that counts. */
  interface Listener extends Channel.Acceptor {
    /** Follows the handler's own {@code closed}. */
    void closed(Address device);
  }

  private record Open(Channel channel, boolean ours, Channel.Handler handler) {}

  private static final class Attempt {
    final CompletableFuture<Void> result = new CompletableFuture<>();
    Registration backoff = () -> {};
    int tries;
    boolean crossed;
  }

  private final ProfileContext context;
  private final AudioWatch audio;
  private final Listener listener;
  private final Map<Address, Open> channels = new HashMap<>();
  private final Map<Address, Attempt> attempts = new HashMap<>();

  Connector(ProfileContext context, AudioWatch audio, Listener listener) {
    this.context = context;
    this.audio = audio;
    this.listener = listener;
    context.listen(PSM, MTU, channel -> adopt(channel, false));
  }

  boolean isOpening(Address device) {
    return attempts.containsKey(device);
  }

  /** The devices to which a channel is being opened. */
  Set<Address> opening() {
    return Set.copyOf(attempts.keySet());
  }

  /** Whether this side opened the device's channel. */
  boolean isOurs(Address device) {
    return Objects.requireNonNull(channels.get(device)).ours();
  }

  /** Makes a channel the one that counts. */
  Channel.Handler keep(Channel channel, boolean ours, Channel.Handler handler) {
    channels.put(channel.peer(), new Open(channel, ours, handler));
    return watch(channel, handler);
  }

  CompletableFuture<Void> open(Address device) {
    Attempt attempt = attempts.get(device);
    if (attempt == null) {
      attempt = new Attempt();
      attempts.put(device, attempt);
      connect(device, attempt);
    }
    return attempt.result.copy();
  }

  void close(Address device) {
    Attempt attempt = attempts.get(device);
    if (attempt != null) {
      giveUp(device, attempt, new BluetoothException(Reason.DISCONNECTED, "it was disconnected"));
    }
    drop(device, "closed by this side");
  }

  private void connect(Address device, Attempt attempt) {
    if (channels.containsKey(device)) {
      conclude(device, attempt, null);
      return;
    }
    attempt.tries++;
    context
        .connect(
            device,
            PSM,
            MTU,
            channel -> attempt.result.isDone() ? shut(channel) : adopt(channel, true))
        .whenComplete((channel, failure) -> conclude(device, attempt, failure));
  }

  private void conclude(Address device, Attempt attempt, @Nullable Throwable failure) {
    if (attempt.result.isDone()) {
      return;
    }
    if (channels.containsKey(device)) {
      attempts.remove(device);
      attempt.result.complete(null);
      return;
    }
    BluetoothException cause =
        failure == null
            ? new BluetoothException(Reason.DISCONNECTED, "the channel closed as soon as it opened")
            : BluetoothException.from(failure);
    // Beside live audio, a refusal is most likely a collision that only the peer saw.
    boolean collision =
        (attempt.crossed || audio.isConnected(device))
            && (cause.reason() == Reason.REFUSED || cause.reason() == Reason.DISCONNECTED);
    if (collision && attempt.tries < MAX_TRIES) {
      backOff(device, attempt);
    } else {
      giveUp(device, attempt, cause);
    }
  }

  private void backOff(Address device, Attempt attempt) {
    int millis = ThreadLocalRandom.current().nextInt(MIN_BACKOFF_MILLIS, MAX_BACKOFF_MILLIS);
    attempt.crossed = false;
    attempt.backoff =
        context.scheduler().schedule(Duration.ofMillis(millis), () -> connect(device, attempt));
  }

  private void giveUp(Address device, Attempt attempt, BluetoothException cause) {
    attempts.remove(device);
    attempt.backoff.close();
    attempt.result.completeExceptionally(cause);
  }

  private Channel.Handler adopt(Channel channel, boolean ours) {
    Address device = channel.peer();
    Open rival = channels.get(device);
    Attempt attempt = attempts.get(device);
    if (attempt != null && !ours) {
      attempt.crossed = true;
    }
    if (rival == null) {
      return keep(channel, ours, listener.opened(channel));
    }
    if (ours || rival.ours()) {
      context.count("collisions");
      drop(device, "both sides opened a channel at once");
      if (attempt == null) {
        attempt = new Attempt();
        attempts.put(device, attempt);
        backOff(device, attempt);
      }
    }
    return shut(channel);
  }

  /** Passes on what the channel says for as long as it is the one that counts. */
  private Channel.Handler watch(Channel channel, Channel.Handler handler) {
    return new Channel.Handler() {
      @Override
      public void received(byte[] packet) {
        if (counts()) {
          handler.received(packet);
        }
      }

      @Override
      public void writable() {
        if (counts()) {
          handler.writable();
        }
      }

      @Override
      public void closed(String reason) {
        if (counts()) {
          drop(channel.peer(), reason);
        }
      }

      private boolean counts() {
        Open open = channels.get(channel.peer());
        return open != null && open.channel().equals(channel);
      }
    };
  }

  private void drop(Address device, String reason) {
    Open open = channels.remove(device);
    if (open != null) {
      open.channel().close();
      open.handler().closed(reason);
      listener.closed(device);
    }
  }

  static Channel.Handler shut(Channel channel) {
    channel.close();
    return DEAF;
  }
}
