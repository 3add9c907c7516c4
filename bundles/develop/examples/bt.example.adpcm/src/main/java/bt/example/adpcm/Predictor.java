package bt.example.adpcm;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;

/** One channel's last sample and step size, which the encoder and the decoder move alike. */
final class Predictor {
  /** The bytes that {@link #write} gives. */
  static final int SIZE = 3;

  private static final int NEGATIVE = 8;

  /** IMA's table: each is about 1.1 times the one before. */
  private static final int[] STEPS = {
    7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73,
    80, 88, 97, 107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494,
    544, 598, 658, 724, 796, 876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499,
    2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493, 10442,
    11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767
  };

  private int sample;
  private int stepIndex;

  static Predictor read(ByteReader in) {
    Predictor predictor = new Predictor();
    predictor.sample = (short) in.u16();
    predictor.stepIndex = in.u8();
    if (predictor.stepIndex >= STEPS.length) {
      throw new MalformedPacketException("ADPCM has no step " + predictor.stepIndex);
    }
    return predictor;
  }

  void write(ByteWriter out) {
    out.u16(sample & 0xFFFF).u8(stepIndex);
  }

  /** Gives a sign and the distance from the last sample, in quarter steps. */
  int encode(short next) {
    int size = Math.min(7, 4 * Math.abs(next - sample) / STEPS[stepIndex]);
    int code = next < sample ? NEGATIVE | size : size;
    decode(code);
    return code;
  }

  short decode(int code) {
    int size = code & 7;
    int distance = (2 * size + 1) * STEPS[stepIndex] / 8;
    sample += (code & NEGATIVE) != 0 ? -distance : distance;
    sample = Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, sample));
    stepIndex += size < 4 ? -1 : 2 * (size - 3);
    stepIndex = Math.max(0, Math.min(STEPS.length - 1, stepIndex));
    return (short) sample;
  }
}
