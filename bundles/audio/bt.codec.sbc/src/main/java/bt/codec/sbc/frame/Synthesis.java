package bt.codec.sbc.frame;

import static bt.codec.sbc.frame.Window.EVEN;
import static bt.codec.sbc.frame.Window.ODD;
import static bt.codec.sbc.frame.Window.ROW;

import java.util.Arrays;

/**
 * The decoder's filter bank (B.6.6). The specification's cosine matrix has twice as many rows as
 * there are subbands, but they repeat up to their sign. So a plain DCT gives each value once, and
 * the signs are in the window.
 */
final class Synthesis {
  /** Added to a sample, it leaves the nearest whole number in the float's low bits. */
  private static final float ROUNDER = 0x1.8p23f;

  private static final int ROUNDER_BITS = 0x4B400000;

  private static final Window EVEN_4 = evenWindow(4);
  private static final Window ODD_4 = oddWindow(4);
  private static final Window EVEN_8 = evenWindow(8);
  private static final Window ODD_8 = oddWindow(8);

  private final float[] evenInput = Window.newInput();
  private final float[] oddInput = Window.newInput();
  private final float[] evens = Window.newOutput();
  private final float[] odds = Window.newOutput();
  private int subbands;
  private int channels;

  private static Window evenWindow(int subbands) {
    return new Window(EVEN, subbands, n -> n, n -> subbands * Integer.signum(n - subbands / 2));
  }

  private static Window oddWindow(int subbands) {
    return new Window(ODD, subbands, n -> n, n -> subbands);
  }

  /** Turns rows of subband samples into a frame's interleaved audio. */
  void apply(FrameHeader header, float[] rows, short[] samples, int to) {
    int blocks = header.blocks();
    if (header.subbands() != subbands || header.mode().channels() != channels) {
      subbands = header.subbands();
      channels = header.mode().channels();
      Arrays.fill(evenInput, 0);
      Arrays.fill(oddInput, 0);
    }
    for (int lane = 0; lane < channels * subbands; lane += subbands) {
      if (subbands == 8) {
        Dct.fromEight(rows, evenInput, oddInput, lane, blocks * ROW);
      } else {
        Dct.fromFour(rows, evenInput, oddInput, lane, blocks * ROW);
      }
    }
    (subbands == 8 ? EVEN_8 : EVEN_4).apply(evenInput, evens, blocks);
    (subbands == 8 ? ODD_8 : ODD_4).apply(oddInput, odds, blocks);
    Window.advance(evenInput, blocks);
    Window.advance(oddInput, blocks);
    for (int channel = 0; channel < channels; channel++) {
      for (int n = 0; n < subbands; n += 4) {
        giveFour(samples, to + n * channels + channel, channels, channel * subbands + n, blocks);
      }
    }
  }

  private void giveFour(short[] samples, int to, int step, int lane, int blocks) {
    float[] even = evens;
    float[] odd = odds;
    int stride = subbands * step;
    int next = to;
    for (int at = lane, end = blocks * ROW; at < end; at += ROW) {
      samples[next] = round(even[at + EVEN] + odd[at]);
      samples[next + step] = round(even[at + EVEN + 1] + odd[at + 1]);
      samples[next + 2 * step] = round(even[at + EVEN + 2] + odd[at + 2]);
      samples[next + 3 * step] = round(even[at + EVEN + 3] + odd[at + 3]);
      next += stride;
    }
  }

  private static short round(float sample) {
    int whole = Float.floatToRawIntBits(sample + ROUNDER) - ROUNDER_BITS;
    return (short) (whole == (short) whole ? whole : whole >> 31 ^ Short.MAX_VALUE);
  }
}
