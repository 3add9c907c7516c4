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
        fromEight(rows, evenInput, oddInput, lane, blocks * ROW);
      } else {
        fromFour(rows, evenInput, oddInput, lane, blocks * ROW);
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

  private static void fromFour(float[] rows, float[] even, float[] odd, int lane, int end) {
    for (int at = lane; at < end; at += ROW) {
      float s0 = rows[at] + rows[at + 3];
      float s1 = rows[at + 1] + rows[at + 2];
      float d0 = rows[at] - rows[at + 3];
      float d1 = rows[at + 1] - rows[at + 2];
      even[at + START] = odd[at + START] = C4 * (s0 - s1);
      even[at + START + 1] = even[at + START + 3] = C6 * d0 - C2 * d1;
      odd[at + START + 1] = odd[at + START + 3] = C2 * d0 + C6 * d1;
      odd[at + START + 2] = s0 + s1;
    }
  }

  private static void fromEight(float[] rows, float[] even, float[] odd, int lane, int end) {
    for (int at = lane; at < end; at += ROW) {
      float s0 = rows[at] + rows[at + 7];
      float d0 = rows[at] - rows[at + 7];
      float s1 = rows[at + 1] + rows[at + 6];
      float d1 = rows[at + 1] - rows[at + 6];
      float s2 = rows[at + 2] + rows[at + 5];
      float d2 = rows[at + 2] - rows[at + 5];
      float s3 = rows[at + 3] + rows[at + 4];
      float d3 = rows[at + 3] - rows[at + 4];
      int to = at + START;
      even[to] = odd[to] = C4 * ((s0 + s3) - (s1 + s2));
      even[to + 1] = even[to + 7] = (C5 * d0 - C1 * d1) + (C7 * d2 + C3 * d3);
      even[to + 2] = even[to + 6] = C6 * (s0 - s3) - C2 * (s1 - s2);
      even[to + 3] = even[to + 5] = (C7 * d0 - C5 * d1) + (C3 * d2 - C1 * d3);
      odd[to + 1] = odd[to + 7] = (C3 * d0 - C7 * d1) - (C1 * d2 + C5 * d3);
      odd[to + 2] = odd[to + 6] = C2 * (s0 - s3) + C6 * (s1 - s2);
      odd[to + 3] = odd[to + 5] = (C1 * d0 + C3 * d1) + (C5 * d2 + C7 * d3);
      odd[to + 4] = (s0 + s3) + (s1 + s2);
    }
  }
}
