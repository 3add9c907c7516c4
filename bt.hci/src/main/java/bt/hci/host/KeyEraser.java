package bt.hci.host;

import bt.hci.transport.HciPacket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Copies packets for a capture, with zeros for keys, PINs, passkeys and what a key can be computed
 * from. Lengths stay, so that the capture still reads as well formed.
 */
public final class KeyEraser {
  private record Secret(int from, int length) {}

  /** By opcode, within the parameters (Core 5.4, Vol 4, Part E, 7.1 and 7.8). */
  private static final Map<Integer, Secret> IN_COMMANDS =
      Map.of(
          0x040B, new Secret(6, 16), // Link Key Request Reply
          0x040D, new Secret(7, 16), // PIN Code Request Reply
          0x042E, new Secret(6, 4), // User Passkey Request Reply
          0x2019, new Secret(12, 16), // LE Enable Encryption
          0x201A, new Secret(2, 16)); // LE Long Term Key Request Reply

  private static final Map<Integer, Secret> IN_EVENTS =
      Map.of(
          0x15, new Secret(1, 254), // Return Link Keys
          0x18, new Secret(6, 16), // Link Key Notification
          0x3B, new Secret(6, 4)); // User Passkey Notification

  /**
   * Pairing Confirm and Random, which give away a legacy key or a passkey, then LTK, IRK and CSRK.
   */
  private static final Set<Integer> SMP_SECRETS = Set.of(0x03, 0x04, 0x06, 0x08, 0x0A);

  private static final Set<Integer> SMP_CHANNELS = Set.of(0x0006, 0x0007);
  private static final int CONTINUATION = 0b01;
  private static final int DISCONNECTION_COMPLETE = 0x05;

  /** L2CAP's header and the first byte after it. */
  private static final int HEAD = 5;

  /** The start of each link's present frame, in each direction. A fragment can end anywhere. */
  private final Map<Integer, ByteBuffer> heads = new HashMap<>();

  /** Give it every packet of a capture, in order. */
  public HciPacket erase(HciPacket packet, boolean received) {
    byte[] bytes = packet.bytes();
    int start = packet.type().headerSize();
    if (bytes.length < start) {
      return packet;
    }
    int first = bytes[0] & 0xFF;
    int firstTwo = first | (bytes[1] & 0xFF) << 8;
    if (packet.type() == HciPacket.Type.EVENT && first == DISCONNECTION_COMPLETE) {
      forgetLink(bytes);
    }
    Secret secret =
        switch (packet.type()) {
          case COMMAND -> IN_COMMANDS.get(firstTwo);
          case EVENT -> IN_EVENTS.get(first);
          case ACL ->
              inData(
                  firstTwo, received, ByteBuffer.wrap(bytes, start, bytes.length - start).slice());
          default -> null;
        };
    if (secret == null) {
      return packet;
    }
    byte[] copy = bytes.clone();
    int from = Math.min(copy.length, start + secret.from());
    Arrays.fill(copy, from, Math.min(copy.length, from + secret.length()), (byte) 0);
    return new HciPacket(packet.type(), copy);
  }

  /** A controller may give each new link a handle that it has not used before. */
  private void forgetLink(byte[] event) {
    if (event.length >= 5 && event[2] == 0) {
      int handle = (event[3] & 0xFF) | (event[4] & 0x0F) << 8;
      heads.keySet().removeIf(stream -> stream >> 1 == handle);
    }
  }

  private @Nullable Secret inData(int header, boolean received, ByteBuffer data) {
    int stream = (header & 0x0FFF) << 1 | (received ? 1 : 0);
    if ((header >> 12 & 0b11) != CONTINUATION) {
      heads.put(stream, ByteBuffer.allocate(HEAD).order(ByteOrder.LITTLE_ENDIAN));
    }
    ByteBuffer head = heads.get(stream);
    while (head != null && head.hasRemaining() && data.hasRemaining()) {
      head.put(data.get());
    }
    // A frame that began before the capture may be anything.
    return head == null
            || (SMP_CHANNELS.contains((int) head.getShort(2))
                && SMP_SECRETS.contains((int) head.get(4)))
        ? new Secret(data.position(), data.remaining())
        : null;
  }
}
