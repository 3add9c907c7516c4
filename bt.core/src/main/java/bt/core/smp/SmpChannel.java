package bt.core.smp;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.core.l2cap.L2capChannel;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.runtime.Futures;
import bt.hci.packet.Status;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One link's SMP channel. It checks packets, and runs one {@link Exchange} at a time. */
final class SmpChannel implements L2capChannel.Listener {
  private static final Logger LOG = System.getLogger(SmpChannel.class.getName());

  private final Controller controller;
  private final Links links;
  private final L2capChannel channel;
  private BiConsumer<Opcode, byte[]> requested = (code, body) -> {};
  private @Nullable Exchange current;
  private boolean timedOut;

  SmpChannel(Controller controller, Links links, L2capChannel channel) {
    this.controller = controller;
    this.links = links;
    this.channel = channel;
  }

  Link link() {
    return channel.link();
  }

  /** Sets who takes a Pairing Request or Security Request that comes between exchanges. */
  void onRequest(BiConsumer<Opcode, byte[]> handler) {
    requested = handler;
  }

  /** Runs the steps. If they fail, the peer is told, unless it was the peer that gave up. */
  <T> CompletableFuture<T> run(Function<Exchange, CompletableFuture<T>> steps) {
    if (timedOut) {
      return Futures.failed(Reason.TIMEOUT, "an earlier pairing on this link timed out");
    }
    CompletableFuture<T> outcome = new CompletableFuture<>();
    Exchange exchange = new Exchange(controller.stack(), channel, outcome, this::timeOut);
    current = exchange;
    CompletableFuture<T> tidied =
        link()
            .during(outcome)
            .whenComplete(
                (value, failure) -> {
                  current = null;
                  if (failure != null) {
                    report(BluetoothException.from(failure));
                  }
                });
    Futures.forward(Futures.attempt(() -> steps.apply(exchange)), outcome, Runnable::run);
    return tidied;
  }

  /** Sends Pairing Failed. */
  void refuse(FailureReason refusal) {
    channel.send(refusal.packet());
  }

  @Override
  public void received(byte[] packet) {
    ByteReader in = ByteReader.littleEndian(packet);
    Opcode code = Opcode.of(in.u8()).orElse(null);
    byte[] body = in.rest();
    Exchange exchange = current;
    // Reserved codes are ignored (3.3), and so is everything after a timeout (3.4).
    if (code == null || timedOut || code == Opcode.KEYPRESS_NOTIFICATION) {
      controller.counters().add("smp.ignored");
    } else if (code == Opcode.PAIRING_FAILED) {
      if (exchange != null) {
        exchange.abort(FailureReason.byPeer(body.length > 0 ? body[0] & 0xFF : 0));
      }
    } else if (body.length != code.size) {
      controller.counters().add("smp.malformed");
      if (exchange != null) {
        exchange.abort(
            FailureReason.INVALID_PARAMETERS.because(
                "the device sent a %s of %d bytes".formatted(code, packet.length)));
      } else {
        refuse(FailureReason.INVALID_PARAMETERS);
      }
    } else if (exchange != null && code != Opcode.SECURITY_REQUEST) {
      exchange.received(code, body);
    } else if (exchange == null
        && (code == Opcode.PAIRING_REQUEST || code == Opcode.SECURITY_REQUEST)) {
      requested.accept(code, body);
    } else {
      // What crossed our own request or refusal. An answer could end the peer's next attempt.
      controller.counters().add("smp.ignored");
    }
  }

  private void report(BluetoothException cause) {
    controller.counters().add("smp.failed");
    if (cause.getCause() instanceof RuntimeException fault
        && !(fault instanceof BluetoothException)) {
      LOG.log(Level.ERROR, "internal error while pairing with " + link().address(), fault);
    }
    if (cause instanceof PairingFailure failure) {
      if (!failure.byPeer) {
        refuse(failure.refusal);
      }
    } else if (!timedOut && link().isOpen() && cause.reason() == Reason.FAILED) {
      refuse(FailureReason.UNSPECIFIED);
    }
  }

  /** Only a new link allows SMP again. A Classic link has other work, so it stays. */
  private void timeOut() {
    timedOut = true;
    if (link().bearer() == Bearer.LE) {
      links.disconnect(link(), Status.AUTHENTICATION_FAILURE);
    }
  }
}
