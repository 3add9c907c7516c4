package bt.profile.a2dp.avdtp;

import bt.api.io.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * A whole signalling message (8.4).
 *
 * @param signal a number, since a peer may send one that has no {@link Signal}
 */
public record Message(int label, Type type, int signal, byte[] parameters) {
  static final int SINGLE = 0;
  static final int START = 1;
  static final int CONTINUE = 2;
  static final int END = 3;

  /** The message types. */
  public enum Type {
    COMMAND(0),
    GENERAL_REJECT(1),
    ACCEPT(2),
    REJECT(3);

    private final int bits;

    Type(int bits) {
      this.bits = bits;
    }

    static Type of(int header) {
      return values()[header & 3];
    }
  }

  /** The answer to this command. */
  public Message reply(Type answer, byte[] answerParameters) {
    return new Message(label, answer, signal, answerParameters);
  }

  /** Why this answer is not an accept, in words. */
  public String refusal() {
    return type == Type.REJECT && parameters.length > 0
        ? ErrorCode.describe(parameters[parameters.length - 1] & 0xFF)
        : "command not understood";
  }

  /** The L2CAP packets that carry the message: one, or its fragments (8.3). */
  public List<byte[]> packets(int mtu) {
    if (parameters.length + 2 <= mtu) {
      return List.of(header(SINGLE).u8(signal).bytes(parameters).toArray());
    }
    int inFirst = mtu - 3;
    int inOthers = mtu - 1;
    int count = 1 + (parameters.length - inFirst + inOthers - 1) / inOthers;
    List<byte[]> packets = new ArrayList<>();
    packets.add(header(START).u8(count).u8(signal).bytes(parameters, 0, inFirst).toArray());
    for (int at = inFirst; at < parameters.length; at += inOthers) {
      int left = parameters.length - at;
      ByteWriter packet = header(left > inOthers ? CONTINUE : END);
      packets.add(packet.bytes(parameters, at, Math.min(left, inOthers)).toArray());
    }
    return packets;
  }

  private ByteWriter header(int packetType) {
    return ByteWriter.bigEndian().u8(label << 4 | packetType << 2 | type.bits);
  }
}
