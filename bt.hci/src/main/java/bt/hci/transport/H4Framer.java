package bt.hci.transport;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Cuts a stream of bytes into packets (Core 5.4, Vol 4, Part A). */
final class H4Framer {
  private static final int ISO_LENGTH_MASK = 0x3FFF;

  private final Set<HciPacket.Type> expected;
  private final Consumer<HciPacket> packets;
  private HciPacket.@Nullable Type type;
  private byte[] packet = new byte[0];
  private int filled;

  H4Framer(Set<HciPacket.Type> expected, Consumer<HciPacket> packets) {
    this.expected = expected;
    this.packets = packets;
  }

  static ByteBuffer frame(HciPacket packet) {
    return ByteBuffer.allocate(1 + packet.bytes().length)
        .put((byte) packet.type().indicator())
        .put(packet.bytes())
        .flip();
  }

  /** Takes the next bytes. Those that cannot begin a packet are passed over. */
  void accept(ByteBuffer bytes) {
    while (bytes.hasRemaining()) {
      if (type == null) {
        begin(bytes.get());
      } else {
        fill(type, bytes);
      }
    }
  }

  private void begin(int indicator) {
    for (HciPacket.Type candidate : expected) {
      if (candidate.indicator() == indicator) {
        type = candidate;
        packet = new byte[candidate.headerSize()];
        filled = 0;
      }
    }
  }

  private void fill(HciPacket.Type kind, ByteBuffer bytes) {
    int count = Math.min(bytes.remaining(), packet.length - filled);
    bytes.get(packet, filled, count);
    filled += count;
    if (filled == kind.headerSize()) {
      packet = Arrays.copyOf(packet, filled + payloadSize(kind));
    }
    if (filled == packet.length) {
      type = null;
      packets.accept(new HciPacket(kind, packet));
    }
  }

  private int payloadSize(HciPacket.Type kind) {
    int last = packet[filled - 1] & 0xFF;
    return switch (kind) {
      case COMMAND, SYNCHRONOUS, EVENT -> last;
      case ACL -> last << 8 | (packet[2] & 0xFF);
      case ISO -> (last << 8 | (packet[2] & 0xFF)) & ISO_LENGTH_MASK;
    };
  }
}
