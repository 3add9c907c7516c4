package bt.codec.sbc.frame;

import static bt.codec.sbc.frame.Window.EVEN;
import static bt.codec.sbc.frame.Window.ROW;
import static bt.codec.sbc.frame.Window.START;

/** The cosine transforms between a {@link Window}'s halves and one channel's subband samples. */
final class Dct {
  // Ck is cos(k pi / 16).
  private static final float C1 = 0.98078525f;
  private static final float C2 = 0.9238795f;
  private static final float C3 = 0.8314696f;
  private static final float C4 = 0.70710677f;
  private static final float C5 = 0.55557024f;
  private static final float C6 = 0.38268343f;
  private static final float C7 = 0.19509032f;

  private Dct() {}

  static void toFour(float[] even, float[] odd, int[] rows, int lane, int end) {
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

  static void toEight(float[] even, float[] odd, int[] rows, int lane, int end) {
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

  static void fromFour(float[] rows, float[] even, float[] odd, int lane, int end) {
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

  static void fromEight(float[] rows, float[] even, float[] odd, int lane, int end) {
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
