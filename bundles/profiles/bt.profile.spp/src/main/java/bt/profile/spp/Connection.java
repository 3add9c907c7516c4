package bt.profile.spp;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialConnection.ProfileEnd;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Moves bytes between an application's {@link SerialConnection} and an RFCOMM channel. */
final class Connection implements Channel.Handler, Restorable {
  /** The most that an RFCOMM frame holds. */
  static final int MTU = 1011;

  /** When a channel ends, the 32 packets that RFCOMM lets wait come at once, and have to fit. */
  private static final int LEAST_ROOM = (32 + 1) * MTU;

  private static final int SEND_WINDOW = 4;

  /** How long the bytes of a closed connection wait for a peer that takes none. */
  private static final Duration LINGER = Duration.ofSeconds(30);

  /** Completes when the profile has no more to do with it. */
  final CompletableFuture<Void> gone = new CompletableFuture<>();

  private final ProfileContext context;
  private final Channel channel;
  private final @Kept Alarm linger;
  private @Kept @Nullable SerialConnection stream;

  /** Whether our last packet was an empty one, which RFCOMM takes once the peer has room. */
  private @Kept boolean probed;

  Connection(ProfileContext context, Channel channel) {
    this.context = context;
    this.channel = channel;
    this.linger =
        new Alarm(context.scheduler(), () -> abort(Reason.TIMEOUT, "the device takes nothing"));
  }

  /** The core watches the published end: it tells of moves, and fails it if no profile is left. */
  void carry(SerialConnection given) {
    stream = given;
    Registration published = context.publish(ProfileEnd.class, given.profileEnd());
    gone.thenRun(published::close);
  }

  SerialConnection stream() {
    return Objects.requireNonNull(stream);
  }

  @Override
  public void restored() {
    carry(stream());
  }

  @Override
  public void received(byte[] packet) {
    if (!end().deliver(packet)) {
      abort(Reason.FAILED, "more came than the connection holds");
    }
    channel.setPaused(end().room() < LEAST_ROOM);
  }

  @Override
  public void writable() {
    pump(true);
  }

  @Override
  public void closed(String reason) {
    end().end();
    linger.cancel();
    gone.complete(null);
  }

  @Override
  public void failed(BluetoothException cause) {
    end().fail(cause);
    closed("it is lost");
  }

  /** Neither the application nor the peer takes the stream for complete. */
  void abort(Reason reason, String why) {
    BluetoothException cause = new BluetoothException(reason, why);
    channel.abort(cause);
    failed(cause);
  }

  /** Follows up the application's reads, writes and close. */
  void pump(boolean writable) {
    if (gone.isDone()) {
      return;
    }
    channel.setPaused(end().room() < LEAST_ROOM);
    // In this order: bytes can still be written until it is closed.
    boolean closing = !stream().isOpen();
    boolean moved = false;
    while (end().waiting() > 0 && sendNext(writable)) {
      moved = true;
    }
    if (closing && end().waiting() == 0) {
      channel.close();
      closed("closed by this side");
    } else if (closing && (moved || !linger.isSet())) {
      linger.set(LINGER);
    }
  }

  /**
   * Taking the last bytes ends a flush, so they stay until the peer has room for them. An empty
   * queue shows that only when it is reported, since that of a channel that has ended is empty too.
   */
  private boolean sendNext(boolean writable) {
    boolean last = end().waiting() <= channel.mtu();
    boolean awaitsRoom = last && probed && (!writable || channel.queued() > 0);
    if (awaitsRoom || channel.queued() >= SEND_WINDOW) {
      channel.requestWritable();
      return false;
    }
    probed = last && !probed;
    return channel.send(probed ? new byte[0] : end().take(channel.mtu()));
  }

  private ProfileEnd end() {
    return stream().profileEnd();
  }
}
