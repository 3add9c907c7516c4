package bt.codec.sbc;

/** The byte before the frames in a media payload (A2DP 1.4, 4.3.4). */
final class PayloadHeader {
  static final int SIZE = 1;
  static final int FRAGMENTED = 0x80;
  static final int STARTING = 0x40;
  static final int LAST = 0x20;

  /** The number of frames, or of the fragments that remain, this one included. */
  static final int COUNT = 0x0F;

  private PayloadHeader() {}
}
