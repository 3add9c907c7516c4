package bt.codec.sbc.frame;

import static bt.codec.sbc.frame.Cosines.C1;
import static bt.codec.sbc.frame.Cosines.C2;
import static bt.codec.sbc.frame.Cosines.C3;
import static bt.codec.sbc.frame.Cosines.C4;
import static bt.codec.sbc.frame.Cosines.C5;
import static bt.codec.sbc.frame.Cosines.C6;
import static bt.codec.sbc.frame.Cosines.C7;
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
        toEight(evens, odds, rows, lane, blocks * ROW);
      } else {
        toFour(evens, odds, rows, lane, blocks * ROW);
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

  private static void toFour(float[] even, float[] odd, int[] rows, int lane, int end) {
    for (int at = lane; at < end; at += ROW) {
      float x0 = even[at + EVEN + 1];
      float x1 = even[at + EVEN] + even[at + EVEN + 2];
      float x2 = C4 * (odd[at + 3] + even[at + EVEN + 3]);
      float x3 = odd[at + 2] - odd[at];
      float outer = C2 * x1 + C6 * x3;
      float inner = C6 * x1 - C2 * x3;
      rows[at] = (int) (x0 + x2 + outer);
      rows[at + 1] = (int) (x0 - x2 + inner);
      rows[at + 2] = (int) (x0 - x2 - inner);
      rows[at + 3] = (int) (x0 + x2 - outer);
    }
  }

  private static void toEight(float[] even, float[] odd, int[] rows, int lane, int end) {
    for (int at = lane; at < end; at += ROW) {
      float x0 = even[at + EVEN + 3];
      float x1 = even[at + EVEN + 2] + even[at + EVEN + 4];
      float x2 = even[at + EVEN + 1] + even[at + EVEN + 5];
      float x3 = even[at + EVEN] + even[at + EVEN + 6];
      float x4 = C4 * (odd[at + 7] + even[at + EVEN + 7]);
      float x5 = odd[at + 6] - odd[at];
      float x6 = odd[at + 5] - odd[at + 1];
      float x7 = odd[at + 4] - odd[at + 2];
      float outer = C2 * x2 + C6 * x6;
      float inner = C6 * x2 - C2 * x6;
      float e0 = x0 + x4 + outer;
      float e1 = x0 - x4 + inner;
      float e2 = x0 - x4 - inner;
      float e3 = x0 + x4 - outer;
      float o0 = (C1 * x1 + C3 * x3) + (C5 * x5 + C7 * x7);
      float o1 = (C3 * x1 - C7 * x3) - (C1 * x5 + C5 * x7);
      float o2 = (C5 * x1 - C1 * x3) + (C7 * x5 + C3 * x7);
      float o3 = (C7 * x1 - C5 * x3) + (C3 * x5 - C1 * x7);
      rows[at] = (int) (e0 + o0);
      rows[at + 1] = (int) (e1 + o1);
      rows[at + 2] = (int) (e2 + o2);
      rows[at + 3] = (int) (e3 + o3);
      rows[at + 4] = (int) (e3 - o3);
      rows[at + 5] = (int) (e2 - o2);
      rows[at + 6] = (int) (e1 - o1);
      rows[at + 7] = (int) (e0 - o0);
    }
  }
}
