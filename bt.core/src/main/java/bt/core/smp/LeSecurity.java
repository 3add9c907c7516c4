package bt.core.smp;

import bt.api.Bearer;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.api.io.ByteReader;
import bt.core.l2cap.L2cap;
import bt.core.le.OwnIdentity;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.runtime.Futures;
import bt.hci.packet.LeEvent;
import bt.hci.packet.LeLinkControl;
import java.util.concurrent.CompletableFuture;

/** Pairs and encrypts LE links. It belongs to the stack thread. */
public final class LeSecurity {
  public static final int CHANNEL = 0x0006;

  private static final byte PAIRING_FAILED = 0x05;
  private static final byte PAIRING_NOT_SUPPORTED = 0x05;

  /** Refuses every pairing, as 3.5.5 asks of a device without it. */
  public LeSecurity(Controller controller, Links links, L2cap l2cap, OwnIdentity identity) {
    l2cap.listenFixed(
        Bearer.LE,
        CHANNEL,
        channel ->
            packet -> {
              if (ByteReader.littleEndian(packet).u8() != PAIRING_FAILED) {
                channel.send(new byte[] {PAIRING_FAILED, PAIRING_NOT_SUPPORTED});
              }
            });
    controller
        .hci()
        .on(
            LeEvent.LeLongTermKeyRequest.class,
            event ->
                controller
                    .hci()
                    .send(new LeLinkControl.LeLongTermKeyRequestNegativeReply(event.handle())));
  }

  /** Raises the link's security to the level, with the stored bond or by pairing. */
  public CompletableFuture<Void> secure(Link link, SecurityLevel level) {
    return link.security().level().meets(level) ? Futures.done() : bond(link);
  }

  /** Pairs over the link, and completes when the bond is on disk. */
  public CompletableFuture<Void> bond(Link link) {
    return Futures.failed(Reason.UNSUPPORTED, "LE pairing is not supported");
  }
}
