package bt.codec.sbc.frame;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Whole streams through our codec, and measures of them. */
public final class Streams {
  private Streams() {}

  /** All 256 combinations of parameters, at the lowest bitpool. */
  public static List<FrameHeader> everyMode() {
    List<FrameHeader> headers = new ArrayList<>();
    for (int rate : FrameHeader.SAMPLE_RATES) {
      for (ChannelMode mode : ChannelMode.values()) {
        for (int blocks : FrameHeader.BLOCKS) {
          for (int subbands : FrameHeader.SUBBANDS) {
            for (Allocation allocation : Allocation.values()) {
              headers.add(new FrameHeader(rate, mode, blocks, subbands, allocation, 2));
            }
          }
        }
      }
    }
    return headers;
  }

  /** The highest that a frame can hold, which is a little more than A2DP negotiates. */
  public static int maxBitpool(FrameHeader header) {
    return Math.min(255, 16 * header.mode().lanesPerPool(header.subbands()));
  }

  public static byte[] encode(FrameHeader header, short[] samples) {
    FrameEncoder encoder = new FrameEncoder(header);
    int frames = samples.length / header.samples();
    byte[] bytes = new byte[frames * header.frameLength()];
    for (int i = 0; i < frames; i++) {
      encoder.encode(samples, i * header.samples(), bytes, i * header.frameLength());
    }
    return bytes;
  }

  public static short[] decode(byte[] bytes) {
    FrameDecoder decoder = new FrameDecoder();
    short[] samples = new short[FrameHeader.MAX_SAMPLES];
    int count = 0;
    FrameHeader header = null;
    for (int at = 0; at < bytes.length; at += header.frameLength()) {
      header = FrameHeader.ofFrame(bytes, at, bytes.length, header);
      if (header == null) {
        throw new AssertionError("no frame at byte " + at);
      }
      if (count + header.samples() > samples.length) {
        samples = Arrays.copyOf(samples, 2 * samples.length);
      }
      decoder.decode(header, bytes, at, samples, count);
      count += header.samples();
    }
    return Arrays.copyOf(samples, count);
  }

  /** Gives whatever looks like frames, from an offset on, the CRCs that they should have. */
  public static byte[] withRightCrcs(byte[] bytes, int offset) {
    byte[] mended = bytes.clone();
    int at = offset;
    while (at + FrameHeader.SIZE < mended.length) {
      FrameHeader header = FrameHeader.parse(mended[at + 1] & 0xFF, mended[at + 2] & 0xFF);
      if (header == null || at + header.frameLength() > mended.length) {
        break;
      }
      mended[at + FrameHeader.CRC_INDEX] = Crc.of(mended, at, header.sideBits());
      at += header.frameLength();
    }
    return mended;
  }

  /** In dB, once the delay of the filter banks is taken out. */
  public static double snr(FrameHeader header, short[] original, short[] decoded) {
    int lag = (header.subbands() == 8 ? 73 : 37) * header.mode().channels();
    double signal = 0;
    double noise = 0;
    for (int i = 0; i < Math.min(original.length, decoded.length - lag); i++) {
      double error = decoded[i + lag] - original[i];
      signal += (double) original[i] * original[i];
      noise += error * error;
    }
    return 10 * Math.log10(signal / noise);
  }

  public static int largestDifference(short[] one, short[] other) {
    assertThat(one.length).isPositive().isEqualTo(other.length);
    int largest = 0;
    for (int i = 0; i < one.length; i++) {
      largest = Math.max(largest, Math.abs(one[i] - other[i]));
    }
    return largest;
  }
}
