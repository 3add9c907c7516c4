package bt.protocol.rfcomm;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;

/**
 * A command or response of the multiplexer, carried on DLCI 0 (TS 07.10, 5.4.6).
 *
 * @param type the type field without its C/R and EA bits
 */
record Message(int type, boolean isCommand, byte[] value) {
  static final int PN = 0x20;
  static final int TEST = 0x08;
  static final int FC_ON = 0x28;
  static final int FC_OFF = 0x18;
  static final int MSC = 0x38;
  static final int NSC = 0x04;
  static final int RPN = 0x24;
  static final int RLS = 0x14;

  private static final int LONGEST_SHORT_LENGTH = 127;

  static Message parse(ByteReader in) {
    int type = in.u8();
    if ((type & 1) == 0) {
      throw new MalformedPacketException("a message type of several bytes");
    }
    int first = in.u8();
    int length = (first & 1) == 0 ? first >> 1 | (in.u8() >> 1) << 7 : first >> 1;
    return new Message(type >> 2, (type & 2) != 0, in.bytes(length));
  }

  /** How MSC, RPN and RLS name a DLC. */
  static int addressOf(int dlci) {
    return dlci << 2 | 3;
  }

  ByteReader reader() {
    return ByteReader.littleEndian(value);
  }

  Message response(byte[] answer) {
    return new Message(type, false, answer);
  }

  Message notSupported() {
    return new Message(NSC, false, new byte[] {(byte) typeField()});
  }

  Frame toFrame() {
    ByteWriter out = ByteWriter.littleEndian().u8(typeField());
    if (value.length > LONGEST_SHORT_LENGTH) {
      out.u8(value.length << 1).u8((value.length >> 7) << 1 | 1);
    } else {
      out.u8(value.length << 1 | 1);
    }
    return new Frame(0, Frame.UIH, 0, out.bytes(value).toArray());
  }

  private int typeField() {
    return type << 2 | (isCommand ? 2 : 0) | 1;
  }
}
