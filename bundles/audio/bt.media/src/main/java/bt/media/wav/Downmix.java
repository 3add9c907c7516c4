package bt.media.wav;

import java.util.Arrays;

/** The share of each channel in a stereo mix that cannot clip. */
final class Downmix {
  // Speaker bits of WAVEFORMATEXTENSIBLE's dwChannelMask.
  private static final int FRONT_PAIR = 0x3;
  private static final int LOW_FREQUENCY = 0x8;
  private static final int ON_THE_LEFT = 0x1 | 0x10 | 0x40 | 0x200 | 0x1000 | 0x8000;
  private static final int ON_THE_RIGHT = 0x2 | 0x20 | 0x80 | 0x400 | 0x4000 | 0x20000;

  /** By channel count, for files that name no speakers: up to 3.0, quad, 5.0, 5.1, 6.1 and 7.1. */
  private static final int[] USUAL_SPEAKERS = {0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F};

  private static final double MINUS_3_DB = Math.sqrt(0.5);

  private final double[] left;
  private final double[] right;
  private final double scale;

  Downmix(int channels, int speakers) {
    left = new double[channels];
    right = new double[channels];
    int unused =
        speakers != 0 ? speakers : USUAL_SPEAKERS[Math.min(channels, USUAL_SPEAKERS.length - 1)];
    for (int channel = 0; channel < channels; channel++) {
      int speaker = Integer.lowestOneBit(unused);
      unused &= ~speaker;
      double gain = speaker == LOW_FREQUENCY ? 0 : (speaker & FRONT_PAIR) != 0 ? 1 : MINUS_3_DB;
      left[channel] = (speaker & ON_THE_RIGHT) == 0 ? gain : 0;
      right[channel] = (speaker & ON_THE_LEFT) == 0 ? gain : 0;
    }
    scale = 1 / Math.max(1, Math.max(Arrays.stream(left).sum(), Arrays.stream(right).sum()));
  }

  double left(int channel) {
    return left[channel] * scale;
  }

  double right(int channel) {
    return right[channel] * scale;
  }
}
