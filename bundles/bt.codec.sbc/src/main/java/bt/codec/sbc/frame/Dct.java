package bt.codec.sbc.frame;

/**
 * The cosine half of the filter banks: the matrix cos((subband + 1/2) n pi / subbands) and its
 * transpose, split into even and odd n to save multiplications.
 */
final class Dct {
  // Ck is cos(k pi / 16).
  private static final float C1 = cosine(1);
  private static final float C2 = cosine(2);
  private static final float C3 = cosine(3);
  private static final float C4 = cosine(4);
  private static final float C5 = cosine(5);
  private static final float C6 = cosine(6);
  private static final float C7 = cosine(7);

  private Dct() {}

  /** Turns each block and channel of the analysis window's output into subbands, in place. */
  static void toSubbands(FrameHeader header, float[] rows) {
    int end = header.blocks() * Window.ROW;
    for (int lane = 0; lane < header.lanes(); lane += header.subbands()) {
      for (int at = lane; at < end; at += Window.ROW) {
        if (header.subbands() == 8) {
          toEight(rows, at);
        } else {
          toFour(rows, at);
        }
      }
    }
  }

  /** Turns each block and channel of subbands into the synthesis window's input, in place. */
  static void fromSubbands(FrameHeader header, float[] rows, int start) {
    int end = start + header.blocks() * Window.ROW;
    for (int lane = 0; lane < header.lanes(); lane += header.subbands()) {
      for (int at = start + lane; at < end; at += Window.ROW) {
        if (header.subbands() == 8) {
          fromEight(rows, at);
        } else {
          fromFour(rows[at], rows[at + 1], rows[at + 2], rows[at + 3], rows, at, 1);
        }
      }
    }
  }

  private static void toFour(float[] x, int at) {
    float outer = x[at] + C4 * x[at + 2];
    float inner = x[at] - C4 * x[at + 2];
    float outerOdd = C2 * x[at + 1] + C6 * x[at + 3];
    float innerOdd = C6 * x[at + 1] - C2 * x[at + 3];
    x[at] = outer + outerOdd;
    x[at + 1] = inner + innerOdd;
    x[at + 2] = inner - innerOdd;
    x[at + 3] = outer - outerOdd;
  }

  private static void toEight(float[] x, int at) {
    float outer = x[at] + C4 * x[at + 4];
    float inner = x[at] - C4 * x[at + 4];
    float outerOdd = C2 * x[at + 2] + C6 * x[at + 6];
    float innerOdd = C6 * x[at + 2] - C2 * x[at + 6];
    float x1 = x[at + 1];
    float x3 = x[at + 3];
    float x5 = x[at + 5];
    float x7 = x[at + 7];
    butterfly(outer + outerOdd, C1 * x1 + C3 * x3 + C5 * x5 + C7 * x7, x, at, at + 7);
    butterfly(inner + innerOdd, C3 * x1 - C7 * x3 - C1 * x5 - C5 * x7, x, at + 1, at + 6);
    butterfly(inner - innerOdd, C5 * x1 - C1 * x3 + C7 * x5 + C3 * x7, x, at + 2, at + 5);
    butterfly(outer - outerOdd, C7 * x1 - C5 * x3 + C3 * x5 - C1 * x7, x, at + 3, at + 4);
  }

  private static void butterfly(float even, float odd, float[] x, int sumAt, int differenceAt) {
    x[sumAt] = even + odd;
    x[differenceAt] = even - odd;
  }

  private static void fromFour(float a, float b, float c, float d, float[] x, int at, int step) {
    x[at] = (a + d) + (b + c);
    x[at + step] = C2 * (a - d) + C6 * (b - c);
    x[at + 2 * step] = C4 * ((a + d) - (b + c));
    x[at + 3 * step] = C6 * (a - d) - C2 * (b - c);
  }

  private static void fromEight(float[] x, int at) {
    float d0 = x[at] - x[at + 7];
    float d1 = x[at + 1] - x[at + 6];
    float d2 = x[at + 2] - x[at + 5];
    float d3 = x[at + 3] - x[at + 4];
    float s0 = x[at] + x[at + 7];
    float s1 = x[at + 1] + x[at + 6];
    float s2 = x[at + 2] + x[at + 5];
    float s3 = x[at + 3] + x[at + 4];
    fromFour(s0, s1, s2, s3, x, at, 2);
    x[at + 1] = C1 * d0 + C3 * d1 + C5 * d2 + C7 * d3;
    x[at + 3] = C3 * d0 - C7 * d1 - C1 * d2 - C5 * d3;
    x[at + 5] = C5 * d0 - C1 * d1 + C7 * d2 + C3 * d3;
    x[at + 7] = C7 * d0 - C5 * d1 + C3 * d2 - C1 * d3;
  }

  private static float cosine(int sixteenths) {
    return (float) StrictMath.cos(sixteenths * Math.PI / 16);
  }
}
