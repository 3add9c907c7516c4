package bt.profile.a2dp.avdtp;

import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import java.nio.ByteBuffer;

/**
 * An RTP packet on a media channel (7.2.1).
 *
 * @param timestamp the number of the payload's first frame
 */
public record MediaPacket(int sequence, long timestamp, byte[] payload) {
  /** The size of the header that we write. */
  public static final int HEADER_SIZE = 12;

  private static final int VERSION = 2;
  private static final int PADDED = 0x20;
  private static final int EXTENDED = 0x10;
  private static final int DYNAMIC_PAYLOAD_TYPE = 96;
  private static final int SYNCHRONIZATION_SOURCE = 1;

  /** Reads a packet, skipping contributing sources, an extension and padding. */
  public static MediaPacket read(byte[] packet) {
    ByteReader in = ByteReader.bigEndian(packet);
    int flags = in.u8();
    if (flags >> 6 != VERSION) {
      throw new MalformedPacketException("RTP version " + (flags >> 6));
    }
    in.skip(1);
    int sequence = in.u16();
    long timestamp = in.u32();
    in.skip(4 + 4 * (flags & 0x0F));
    if ((flags & EXTENDED) != 0) {
      in.skip(2);
      in.skip(4 * in.u16());
    }
    int padding = (flags & PADDED) != 0 ? packet[packet.length - 1] & 0xFF : 0;
    return new MediaPacket(sequence, timestamp, in.bytes(in.remaining() - padding));
  }

  public byte[] toBytes() {
    return ByteBuffer.allocate(HEADER_SIZE + payload.length)
        .put((byte) (VERSION << 6))
        .put((byte) DYNAMIC_PAYLOAD_TYPE)
        .putShort((short) sequence)
        .putInt((int) timestamp)
        .putInt(SYNCHRONIZATION_SOURCE)
        .put(payload)
        .array();
  }
}
