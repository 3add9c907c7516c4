package bt.protocol.rfcomm;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;

/**
 * The value of a PN message (RFCOMM 1.2, 5.5.3).
 *
 * @param creditBased whether it asks for, or agrees to, credit based flow control
 * @param frameSize the most bytes of data in one frame
 * @param credits those that the sender grants at the start
 */
record Negotiation(int dlci, boolean creditBased, int priority, int frameSize, int credits) {
  /** The most that its three bits can grant. */
  static final int MOST_CREDITS = 7;

  private static final int ASKS_FOR_CREDITS = 0xF0;
  private static final int AGREES_TO_CREDITS = 0xE0;

  static Negotiation parse(Message message) {
    ByteReader in = message.reader();
    int dlci = in.u8() & 0x3F;
    boolean creditBased = (in.u8() & 0xF0) == convergenceLayer(message.isCommand());
    int priority = in.u8() & 0x3F;
    in.skip(1); // T1 is not negotiable,
    int frameSize = in.u16();
    in.skip(1); // and nothing is retransmitted.
    int credits = in.u8() & MOST_CREDITS;
    if (frameSize == 0) {
      throw new MalformedPacketException("a frame size of 0");
    }
    return new Negotiation(dlci, creditBased, priority, frameSize, creditBased ? credits : 0);
  }

  Message toMessage(boolean isCommand) {
    ByteWriter out =
        ByteWriter.littleEndian().u8(dlci).u8(creditBased ? convergenceLayer(isCommand) : 0);
    out.u8(priority).u8(0).u16(frameSize).u8(0).u8(creditBased ? credits : 0);
    return new Message(Message.PN, isCommand, out.toArray());
  }

  private static int convergenceLayer(boolean isCommand) {
    return isCommand ? ASKS_FOR_CREDITS : AGREES_TO_CREDITS;
  }
}
