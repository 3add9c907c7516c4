package bt.codec.sbc.frame;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The specification's decoding formulas as they stand, slowly and in double precision. */
final class PlainDecoder {
  private final FrameHeader header;
  private final int subbands;
  private final double[][] cosines;
  private final double[] window;
  private final double[][] history;
  private final byte[] bytes;
  private int position;

  /** For frames that all have this header. */
  PlainDecoder(FrameHeader header, byte[] bytes) {
    this.header = header;
    this.bytes = bytes;
    subbands = header.subbands();
    history = new double[2][20 * subbands];
    window = new double[10 * subbands];
    Arrays.setAll(window, i -> -subbands * (double) Window.proto(subbands, i));
    cosines = new double[2 * subbands][subbands];
    for (int k = 0; k < 2 * subbands; k++) {
      double angle = (k + subbands / 2.0) * Math.PI / subbands;
      Arrays.setAll(cosines[k], i -> Math.cos((i + 0.5) * angle));
    }
  }

  short[] decode() {
    int frames = bytes.length / header.frameLength();
    short[] samples = new short[frames * header.samples()];
    for (int frame = 0; frame < frames; frame++) {
      position = 8 * (frame * header.frameLength() + 4);
      int[] joined = IntStream.range(0, header.joinBits()).map(i -> read(1)).toArray();
      int[] factors = IntStream.range(0, header.lanes()).map(i -> read(4)).toArray();
      int[] bits = new int[header.lanes()];
      new BitAllocator().allocate(header, factors, bits);
      for (int block = 0; block < header.blocks(); block++) {
        double[] values = readBlock(joined, factors, bits);
        for (int channel = 0; channel < header.mode().channels(); channel++) {
          synthesise(values, channel, samples, frame * header.samples() + block * header.lanes());
        }
      }
    }
    return samples;
  }

  private double[] readBlock(int[] joined, int[] factors, int[] bits) {
    double[] values = new double[bits.length];
    for (int i = 0; i < values.length; i++) {
      if (bits[i] > 0) {
        values[i] = (2 << factors[i]) * ((2.0 * read(bits[i]) + 1) / ((1 << bits[i]) - 1) - 1);
      }
    }
    for (int i = 0; i < joined.length - 1; i++) {
      if (joined[i] == 1) {
        values[i] += values[subbands + i];
        values[subbands + i] = values[i] - 2 * values[subbands + i];
      }
    }
    return values;
  }

  private void synthesise(double[] values, int channel, short[] samples, int to) {
    double[] v = history[channel];
    System.arraycopy(v, 0, v, 2 * subbands, 18 * subbands);
    for (int k = 0; k < 2 * subbands; k++) {
      v[k] = 0;
      for (int i = 0; i < subbands; i++) {
        v[k] += cosines[k][i] * values[channel * subbands + i];
      }
    }
    for (int j = 0; j < subbands; j++) {
      double sum = 0;
      for (int i = 0; i < 5; i++) {
        sum += window[2 * i * subbands + j] * v[4 * i * subbands + j];
        sum += window[(2 * i + 1) * subbands + j] * v[(4 * i + 3) * subbands + j];
      }
      samples[to + j * header.mode().channels() + channel] =
          (short) Math.max(-32768, Math.min(Math.round(sum), 32767));
    }
  }

  private int read(int count) {
    int value = 0;
    for (int i = 0; i < count; i++, position++) {
      value = value << 1 | (bytes[position / 8] >> (7 - position % 8) & 1);
    }
    return value;
  }
}
