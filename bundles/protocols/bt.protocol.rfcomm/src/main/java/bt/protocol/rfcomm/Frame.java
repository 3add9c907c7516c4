package bt.protocol.rfcomm;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;

/**
 * One frame, which fills one L2CAP packet (TS 07.10, 5.2).
 *
 * @param type the control field without its P/F bit
 * @param credits those that a UIH frame grants (RFCOMM 1.2, 6.5.2)
 */
record Frame(int dlci, int type, int credits, byte[] information) {
  static final int SABM = 0x2F;
  static final int UA = 0x63;
  static final int DM = 0x0F;
  static final int DISC = 0x43;
  static final int UIH = 0xEF;

  /** Address, control, two bytes of length, credits and FCS. */
  static final int OVERHEAD = 6;

  private static final int POLL_FINAL = 0x10;
  private static final int LONGEST_SHORT_LENGTH = 127;

  /** x^8 + x^2 + x + 1, lowest power first. */
  private static final int POLYNOMIAL = 0xE0;

  static Frame of(int dlci, int type) {
    return new Frame(dlci, type, 0, new byte[0]);
  }

  static Frame parse(byte[] packet) {
    ByteReader in = ByteReader.littleEndian(packet);
    int address = in.u8();
    int control = in.u8();
    int length = in.u8();
    if ((length & 1) == 0) {
      length |= in.u8() << 8;
    }
    int type = control & ~POLL_FINAL;
    int headerSize = packet.length - in.remaining();
    // Without credit based flow control, the P/F bit announces no such byte.
    boolean grants = control == (UIH | POLL_FINAL) && in.remaining() > (length >> 1) + 1;
    int credits = grants ? in.u8() : 0;
    byte[] information = in.bytes(length >> 1);
    if (in.u8() != checkSequence(packet, type, headerSize) || (address & 1) == 0) {
      throw new MalformedPacketException("an RFCOMM frame with a bad header");
    }
    in.expectEnd();
    if (control == SABM || control == DISC || control == UA) {
      // TS 07.10, 5.4.4: such a frame is discarded.
      throw new MalformedPacketException("an RFCOMM frame without its poll or final bit");
    }
    return new Frame(address >> 2, type, credits, information);
  }

  /** The C/R bit is set in the initiator's commands and in the responder's responses. */
  byte[] toBytes(boolean fromInitiator) {
    boolean response = type == UA || type == DM;
    ByteWriter out =
        ByteWriter.littleEndian()
            .u8(dlci << 2 | (fromInitiator != response ? 2 : 0) | 1)
            .u8(type != UIH || credits > 0 ? type | POLL_FINAL : type);
    if (information.length > LONGEST_SHORT_LENGTH) {
      out.u16(information.length << 1);
    } else {
      out.u8(information.length << 1 | 1);
    }
    int checkSequence = checkSequence(out.toArray(), type, out.size());
    if (credits > 0) {
      out.u8(credits);
    }
    return out.bytes(information).u8(checkSequence).toArray();
  }

  /** It covers the header, but not the length of a UIH frame (RFCOMM 1.2, 5.1.1). */
  private static int checkSequence(byte[] frame, int type, int headerSize) {
    int covered = type == UIH ? 2 : headerSize;
    int remainder = 0xFF;
    for (int i = 0; i < covered; i++) {
      remainder ^= frame[i] & 0xFF;
      for (int bit = 0; bit < 8; bit++) {
        remainder = (remainder >> 1) ^ ((remainder & 1) == 0 ? 0 : POLYNOMIAL);
      }
    }
    return 0xFF - remainder;
  }
}
