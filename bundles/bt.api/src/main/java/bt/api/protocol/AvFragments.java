package bt.api.protocol;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Splits and joins the messages of one channel, as AVDTP (1.3, 8.3) and AVCTP (1.4, 6.1.2) both do.
 * A whole message has the form of a single packet.
 */
public final class AvFragments {
  private static final int PACKET_TYPE = 0x0C;
  private static final int SINGLE = 0x00;
  private static final int START = 0x04;
  private static final int CONTINUE = 0x08;
  private static final int END = 0x0C;

  private final int headerSize;
  private final int sharedBits;
  private final int limit;
  private @Nullable ByteWriter partial;
  private int firstOctet;
  private int packetsLeft;

  /**
   * Joins the packets that one peer sends.
   *
   * @param headerSize that of a single packet
   * @param sharedBits those of the first octet in which a message's fragments must agree
   * @param limit the most bytes after the header
   */
  public AvFragments(int headerSize, int sharedBits, int limit) {
    this.headerSize = headerSize;
    this.sharedBits = sharedBits;
    this.limit = limit;
  }

  /** The packets that carry the message: itself, or its fragments. */
  public static List<byte[]> split(byte[] message, int mtu) {
    if (message.length <= mtu) {
      return List.of(message);
    }
    // Each repeats the first octet, and the first fragment adds their number.
    int room = mtu - 1;
    int count = (message.length + room - 1) / room;
    List<byte[]> packets = new ArrayList<>();
    packets.add(begin(message[0] | START).u8(count).bytes(message, 1, room - 1).toArray());
    for (int at = room; at < message.length; at += room) {
      int left = message.length - at;
      ByteWriter packet = begin(message[0] | (left > room ? CONTINUE : END));
      packets.add(packet.bytes(message, at, Math.min(left, room)).toArray());
    }
    return packets;
  }

  /**
   * The message that this packet completes, if any. A new message ends an unfinished one.
   *
   * @throws MalformedPacketException if the packet is short or out of sequence
   */
  public Optional<byte[]> join(byte[] packet) {
    ByteWriter message = partial;
    partial = null;
    ByteReader in = ByteReader.bigEndian(packet);
    int octet = in.u8();
    int type = octet & PACKET_TYPE;
    if (type == SINGLE || type == START) {
      firstOctet = octet;
      packetsLeft = type == START ? in.u8() : 1;
      message = begin(octet & ~PACKET_TYPE).bytes(in.bytes(headerSize - 1));
    } else if (message == null || ((firstOctet ^ octet) & sharedBits) != 0) {
      throw new MalformedPacketException("a fragment without its start");
    }
    packetsLeft--;
    boolean last = type == SINGLE || type == END;
    if (packetsLeft < 0 || last != (packetsLeft == 0)) {
      throw new MalformedPacketException("a message with the wrong number of packets");
    }
    if (message.size() - headerSize + in.remaining() > limit) {
      throw new MalformedPacketException("a message of over " + limit + " bytes");
    }
    message.bytes(in.rest());
    partial = last ? null : message;
    return last ? Optional.of(message.toArray()) : Optional.empty();
  }

  private static ByteWriter begin(int octet) {
    return ByteWriter.bigEndian().u8(octet);
  }
}
