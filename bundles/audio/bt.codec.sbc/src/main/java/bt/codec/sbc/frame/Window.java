package bt.codec.sbc.frame;

import java.util.function.IntUnaryOperator;

/**
 * Half of a filter bank's window. In each lane it weighs five rows that lie two apart: either a
 * block and the even ones before it, or the odd ones before it.
 */
final class Window {
  /** The lanes in a row: room for two channels of eight subbands. */
  static final int ROW = 16;

  static final int MAX_BLOCKS = 16;

  /** The values in the rows of the longest frame. */
  static final int FRAME = MAX_BLOCKS * ROW;

  /** Where the new frame's rows go in an input, after the nine blocks before it. */
  static final int START = 9 * ROW;

  /** The first row of the output for the even blocks. That for the odd ones is at 0. */
  static final int EVEN = ROW;

  static final int ODD = 0;

  private static final int TAPS = 5;
  private static final int SPAN = EVEN + FRAME;

  /** Proto_4_40 and Proto_8_80 up to their middles. The rest is their mirror image. */
  private static final double[] PROTO_4 = {
    0.00000000E+00, 5.36548976E-04, 1.49188357E-03, 2.73370904E-03,
    3.83720193E-03, 3.89205149E-03, 1.86581691E-03, -3.06012286E-03,
    1.09137620E-02, 2.04385087E-02, 2.88757392E-02, 3.21939290E-02,
    2.58767811E-02, 6.13245186E-03, -2.88217274E-02, -7.76463494E-02,
    1.35593274E-01, 1.94987841E-01, 2.46636662E-01, 2.81828203E-01,
    2.94315332E-01
  };

  private static final double[] PROTO_8 = {
    0.00000000E+00, 1.56575398E-04, 3.43256425E-04, 5.54620202E-04,
    8.23919506E-04, 1.13992507E-03, 1.47640169E-03, 1.78371725E-03,
    2.01182542E-03, 2.10371989E-03, 1.99454554E-03, 1.61656283E-03,
    9.02154502E-04, -1.78805361E-04, -1.64973098E-03, -3.49717454E-03,
    5.65949473E-03, 8.02941163E-03, 1.04584443E-02, 1.27472335E-02,
    1.46525263E-02, 1.59045603E-02, 1.62208471E-02, 1.53184106E-02,
    1.29371806E-02, 8.85757540E-03, 2.92408442E-03, -4.91578024E-03,
    -1.46404076E-02, -2.61098752E-02, -3.90751381E-02, -5.31873032E-02,
    6.79989431E-02, 8.29847578E-02, 9.75753918E-02, 1.11196689E-01,
    1.23264548E-01, 1.33264415E-01, 1.40753505E-01, 1.45389847E-01,
    1.46955068E-01
  };

  /** For each tap, oldest first, the same row of weights over and over. */
  private final float[] weights = new float[TAPS * SPAN];

  private final int first;

  /**
   * @param first {@link #EVEN} or {@link #ODD}
   * @param phases for each of a channel's lanes, where in a block's part of the table it lies
   * @param gains for each of those lanes, a factor for its weights
   */
  Window(int first, int subbands, IntUnaryOperator phases, IntUnaryOperator gains) {
    this.first = first;
    for (int tap = 0; tap < TAPS; tap++) {
      int age = 2 * (TAPS - 1 - tap) + (first == ODD ? 1 : 0);
      for (int lane = 0; lane < ROW; lane++) {
        int n = lane % subbands;
        float weight = gains.applyAsInt(n) * proto(subbands, age * subbands + phases.applyAsInt(n));
        for (int row = 0; row < SPAN; row += ROW) {
          weights[tap * SPAN + row + lane] = weight;
        }
      }
    }
  }

  static float[] newInput() {
    return new float[START + FRAME];
  }

  static float[] newOutput() {
    return new float[SPAN];
  }

  /** Keeps an input's last nine rows for the next frame. */
  static void advance(float[] input, int blocks) {
    System.arraycopy(input, blocks * ROW, input, 0, START);
  }

  void apply(float[] input, float[] output, int blocks) {
    weigh(input, weights, output, first + blocks * ROW);
  }

  /**
   * C2 in Java 17 turns this into vector instructions only while the body is this small and all
   * indices differ by constant multiples of 16, which is why the weights are repeated. The mask
   * changes nothing, but it shows C2 that no index overflows, and so makes the body smaller.
   */
  private static void weigh(float[] in, float[] weights, float[] out, int end) {
    for (int i = 0, last = end & 0x1FF; i < last; i++) {
      out[i] =
          (weights[i] * in[i] + weights[i + SPAN] * in[i + 2 * ROW])
              + (weights[i + 2 * SPAN] * in[i + 4 * ROW] + weights[i + 3 * SPAN] * in[i + 6 * ROW])
              + weights[i + 4 * SPAN] * in[i + 8 * ROW];
    }
  }

  /** A value of the specification's table. */
  static float proto(int subbands, int index) {
    double[] table = subbands == 4 ? PROTO_4 : PROTO_8;
    if (index < table.length) {
      return (float) table[index];
    }
    // The tables change sign every 2 * subbands values, so the mirror image of a first one flips.
    double mirrored = table[10 * subbands - index];
    return (float) (index % (2 * subbands) == 0 ? -mirrored : mirrored);
  }
}
