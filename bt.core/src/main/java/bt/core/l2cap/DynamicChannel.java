package bt.core.l2cap;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A channel that signalling opens and closes (4.6, 4.7). It keeps its link in use. */
abstract class DynamicChannel extends L2capChannel {
  private static final Duration DRAIN_LIMIT = Duration.ofSeconds(2);

  /** Long enough for a slow reader, or for a lost frame and a lost poll. */
  static final Duration FLOW_CONTROLLED_DRAIN_LIMIT = Duration.ofSeconds(20);

  final int psm;

  /** Completes when the channel opens, or fails with why it did not. */
  final CompletableFuture<L2capChannel> opened = new CompletableFuture<>();

  final Alarm timer;
  private final Registration use;
  private Registration awaited = () -> {};
  private boolean closing;
  private boolean disconnecting;

  DynamicChannel(L2capLink owner, int localId, int psm) {
    super(owner, localId);
    this.psm = psm;
    this.timer = new Alarm(owner.controller.stack());
    this.use = owner.link.use();
  }

  @Override
  public void close() {
    if (closing || hasEnded()) {
      return;
    }
    closing = true;
    // The request is control traffic, and would overtake the channel's own media.
    Runnable disconnect =
        () -> disconnect(new BluetoothException(Reason.DISCONNECTED, "closed by this side"));
    timer.set(isFlowControlled() ? FLOW_CONTROLLED_DRAIN_LIMIT : DRAIN_LIMIT, disconnect);
    afterDraining(disconnect);
  }

  /**
   * Sends the channel's one request, in place of any earlier one. It goes with the channel, so a
   * peer that opens and closes channels leaves none behind.
   */
  final void request(
      int code,
      ByteWriter data,
      Predicate<ByteReader> response,
      Consumer<BluetoothException> failed) {
    forgetRequest();
    awaited = owner.signaller.request(code, data, response, failed);
  }

  final void forgetRequest() {
    awaited.close();
    awaited = () -> {};
  }

  /** Whether this side has begun to close it, after which what arrives is dropped. */
  final boolean isClosing() {
    return closing || hasEnded();
  }

  /** Whether nothing more may be sent. */
  final boolean isDisconnecting() {
    return disconnecting || hasEnded();
  }

  /** Closes the channel now. Its id stays taken until the peer has answered. */
  final void disconnect(BluetoothException cause) {
    if (disconnecting || hasEnded()) {
      return;
    }
    closing = true;
    disconnecting = true;
    timer.cancel();
    stopSending();
    opened.completeExceptionally(cause);
    if (remoteId == 0) {
      end(cause);
      return;
    }
    request(
        Signal.DISCONNECTION_REQUEST,
        ByteWriter.littleEndian().u16(remoteId).u16(localId),
        response -> {
          end(cause);
          return true;
        },
        failure -> end(cause));
  }

  @Override
  void end(BluetoothException cause) {
    timer.cancel();
    awaited.close();
    super.end(cause);
    use.close();
    opened.completeExceptionally(cause);
  }

  @Override
  public String toString() {
    return "PSM 0x%04X, 0x%04X to 0x%04X, MTU %d, %s"
        .formatted(
            psm, localId, remoteId, remoteMtu, closing ? "closing" : isOpen() ? "open" : "opening");
  }
}
