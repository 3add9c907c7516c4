package bt.codec.sbc.frame;

import static bt.codec.sbc.frame.Window.EVEN;
import static bt.codec.sbc.frame.Window.ODD;
import static bt.codec.sbc.frame.Window.ROW;
import static bt.codec.sbc.frame.Window.START;

/**
 * The encoder's filter bank (B.7.1). The specification's cosine matrix has twice as many columns as
 * there are subbands, but they repeat up to their sign. Adding up those that do leaves a plain DCT.
 */
final class Analysis {
  /** The bits after the point in a subband sample, which is below 2^16. */
  static final int FRACTION_BITS = 14;

  private static final Window EVEN_4 = window(EVEN, 4);
  private static final Window ODD_4 = window(ODD, 4);
  private static final Window EVEN_8 = window(EVEN, 8);
  private static final Window ODD_8 = window(ODD, 8);

  private final int subbands;
  private final float[] input = Window.newInput();
  private final float[] evens = Window.newOutput();
  private final float[] odds = Window.newOutput();

  Analysis(int subbands) {
    this.subbands = subbands;
  }

  private static Window window(int half, int subbands) {
    // The table counts back from a block's newest sample.
    return new Window(half, subbands, n -> subbands - 1 - n, n -> 1 << FRACTION_BITS);
  }

  /** Turns a frame's interleaved audio into rows of subband samples. */
  void apply(FrameHeader header, short[] samples, int from, int[] rows) {
    int blocks = header.blocks();
    int channels = header.mode().channels();
    for (int channel = 0; channel < channels; channel++) {
      for (int n = 0; n < subbands; n += 4) {
        takeFour(samples, from + n * channels + channel, channels, channel * subbands + n, blocks);
      }
    }
    (subbands == 8 ? EVEN_8 : EVEN_4).apply(input, evens, blocks);
    (subbands == 8 ? ODD_8 : ODD_4).apply(input, odds, blocks);
    Window.advance(input, blocks);
    for (int lane = 0; lane < channels * subbands; lane += subbands) {
      if (subbands == 8) {
        Dct.toEight(evens, odds, rows, lane, blocks * ROW);
      } else {
        Dct.toFour(evens, odds, rows, lane, blocks * ROW);
      }
    }
  }

  private void takeFour(short[] samples, int from, int step, int lane, int blocks) {
    float[] in = input;
    int stride = subbands * step;
    int next = from;
    for (int at = START + lane, end = START + blocks * ROW; at < end; at += ROW) {
      in[at] = samples[next];
      in[at + 1] = samples[next + step];
      in[at + 2] = samples[next + 2 * step];
      in[at + 3] = samples[next + 3 * step];
      next += stride;
    }
  }
}
