package bt.profile.a2dp.avdtp;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.protocol.AvFragments;
import java.util.List;

/**
 * A whole signalling message (8.4).
 *
 * @param signal a number, since a peer may send one that has no {@link Signal}
 */
public record Message(int label, Type type, int signal, byte[] parameters) {
  /** More than every service category at its longest. */
  private static final int LIMIT = 4096;

  private static final int LABEL_AND_TYPE = 0xF3;
  private static final int SIGNAL_BITS = 0x3F;

  /** The message types, in the order of their codes. */
  public enum Type {
    COMMAND,
    GENERAL_REJECT,
    ACCEPT,
    REJECT;

    static Type of(int header) {
      return values()[header & 3];
    }
  }

  /** Joins the packets of one signalling channel. */
  public static AvFragments fragments() {
    return new AvFragments(2, LABEL_AND_TYPE, LIMIT);
  }

  public static Message parse(byte[] whole) {
    ByteReader in = ByteReader.bigEndian(whole);
    int header = in.u8();
    return new Message(header >> 4, Type.of(header), in.u8() & SIGNAL_BITS, in.rest());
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
  @SuppressWarnings("EnumOrdinal")
  public List<byte[]> packets(int mtu) {
    ByteWriter out = ByteWriter.bigEndian().u8(label << 4 | type.ordinal()).u8(signal);
    return AvFragments.split(out.bytes(parameters).toArray(), mtu);
  }
}
