package bt.codec.sbc.frame;

import java.util.Locale;

/** How a frame holds its channels, in the order of the header's codes. */
public enum ChannelMode {
  MONO,
  DUAL,
  STEREO,
  JOINT;

  public int channels() {
    return this == MONO ? 1 : 2;
  }

  /** The highest bitpool that may be sent. */
  public int maxBitpool(int subbands) {
    return Math.min(FrameHeader.MAX_BITPOOL, BitAllocator.MAX_BITS * lanesPerPool(subbands));
  }

  /** How many subbands draw on one bitpool: the stereo modes share it between their channels. */
  int lanesPerPool(int subbands) {
    return this == STEREO || this == JOINT ? 2 * subbands : subbands;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
