package bt.codec.sbc.frame;

import java.util.ArrayList;
import java.util.List;

/**
 * The windowing half of a polyphase filter bank; {@link Dct} is the other half.
 *
 * <p>The specification's cosine matrices have twice as many columns (analysis) or rows (synthesis)
 * as there are subbands, but those repeat up to their sign. With the repeats folded into the
 * window, a plain DCT remains, and each output lane is a sum over two input lanes, each taken at
 * five blocks that lie two apart.
 */
final class Window {
  /** The lanes in a row: room for two channels of eight subbands. */
  static final int ROW = 16;

  /** The floats in the rows of the longest frame. */
  static final int FRAME = 16 * ROW;

  /** Where the new frame's rows go in {@link #input}, after the nine blocks before it. */
  static final int START = 9 * ROW;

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

  /** Five weights for one input lane, from the place {@code newest} in the input backwards. */
  private record Taps(int newest, float w0, float w1, float w2, float w3, float w4) {
    /** The window's every (2 * subbands)th value from {@code phase} on, times the gain. */
    static Taps of(int subbands, int lane, int phase, int gain) {
      int step = 2 * subbands;
      return new Taps(
          START - phase / subbands * ROW + lane,
          gain * proto(subbands, phase),
          gain * proto(subbands, phase + step),
          gain * proto(subbands, phase + 2 * step),
          gain * proto(subbands, phase + 3 * step),
          gain * proto(subbands, phase + 4 * step));
    }

    float sum(float[] input, int row) {
      int at = newest + row;
      return (w0 * input[at] + w1 * input[at - 2 * ROW])
          + (w2 * input[at - 4 * ROW] + w3 * input[at - 6 * ROW])
          + w4 * input[at - 8 * ROW];
    }
  }

  private record Output(int lane, Taps first, Taps second) {}

  private final float[] input = new float[START + FRAME];
  private final Output[] outputs;

  private Window(List<Output> outputs) {
    this.outputs = outputs.toArray(Output[]::new);
  }

  /** From rows of audio to the input of {@link Dct#toSubbands}. */
  static Window analysis(int subbands, int channels) {
    int half = subbands / 2;
    List<Output> outputs = new ArrayList<>();
    for (int channel = 0; channel < channels; channel++) {
      for (int n = 0; n < subbands; n++) {
        int phase = half + n;
        int mirror = Math.floorMod(half - n, 2 * subbands);
        int mirrorGain = n == 0 ? 0 : n <= half ? 1 : -1;
        // Phases count back from the newest sample of a block.
        int last = (subbands - 1) * channels + channel;
        outputs.add(
            new Output(
                channel * subbands + n,
                Taps.of(subbands, last - phase % subbands * channels, phase, 1),
                Taps.of(subbands, last - mirror % subbands * channels, mirror, mirrorGain)));
      }
    }
    return new Window(outputs);
  }

  /** From the output of {@link Dct#fromSubbands} to rows of audio. */
  static Window synthesis(int subbands, int channels) {
    int half = subbands / 2;
    List<Output> outputs = new ArrayList<>();
    for (int channel = 0; channel < channels; channel++) {
      for (int n = 0; n < subbands; n++) {
        int first = channel * subbands;
        int fromMiddle = Math.abs(n - half);
        int evenLane = first + (subbands - fromMiddle) % subbands;
        outputs.add(
            new Output(
                n * channels + channel,
                Taps.of(subbands, evenLane, n, subbands * Integer.signum(n - half)),
                Taps.of(subbands, first + fromMiddle, n + subbands, subbands)));
      }
    }
    return new Window(outputs);
  }

  /** Where the caller puts the next frame's rows, from {@link #START} on. */
  float[] input() {
    return input;
  }

  /** Filters the new rows into {@code rows}, and keeps the last nine for the next frame. */
  void apply(int blocks, float[] rows) {
    int end = blocks * ROW;
    for (Output output : outputs) {
      filter(output, end, rows);
    }
    System.arraycopy(input, end, input, 0, START);
  }

  private void filter(Output output, int end, float[] rows) {
    Taps first = output.first();
    Taps second = output.second();
    int lane = output.lane();
    for (int row = 0; row < end; row += ROW) {
      rows[row + lane] = first.sum(input, row) + second.sum(input, row);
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
