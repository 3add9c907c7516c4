package bt.media.wav;

import bt.api.audio.PcmFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** How a file stores its frames, by its "fmt " chunk, and their conversion to 16 bits. */
final class SampleLayout {
  private static final int PCM = 1;
  private static final int FLOAT = 3;
  private static final int EXTENSIBLE = 0xFFFE;
  private static final int BASIC_SIZE = 16;
  private static final int EXTENSIBLE_SIZE = 40;
  private static final int MAX_CHANNELS = 32;
  private static final int MAX_RATE = 768_000;

  private final PcmFormat format;
  private final int channels;
  private final int sampleBytes;
  private final boolean floating;
  private final Downmix downmix;

  /** Such a header does not tell the standard layout from that of {@code arecord -f S24_LE}. */
  private final boolean mayBeLowAligned;

  private boolean lowAligned;

  SampleLayout(byte[] chunk) throws IOException {
    if (chunk.length < BASIC_SIZE) {
      throw new IOException("its format chunk is cut short");
    }
    ByteBuffer fields = ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN);
    int tag = fields.getChar(0);
    channels = fields.getChar(2);
    long rate = Integer.toUnsignedLong(fields.getInt(4));
    int blockAlign = fields.getChar(12);
    int bits = fields.getChar(14);
    int speakers = 0;
    boolean extensible = tag == EXTENSIBLE;
    if (extensible) {
      if (chunk.length < EXTENSIBLE_SIZE) {
        throw new IOException("its format chunk is cut short");
      }
      speakers = fields.getInt(20);
      tag = fields.getChar(24);
    }
    if (tag != PCM && tag != FLOAT) {
      throw new OtherFormatException("its audio is compressed (format 0x%04X)".formatted(tag));
    }
    if (channels < 1 || channels > MAX_CHANNELS) {
      throw new IOException("it has " + channels + " channels, not 1 to " + MAX_CHANNELS);
    }
    if (rate < 1 || rate > MAX_RATE) {
      throw new IOException("its rate is " + rate + " Hz, not 1 to " + MAX_RATE);
    }
    floating = tag == FLOAT;
    if (floating ? bits != Float.SIZE && bits != Double.SIZE : bits < 8 || bits > 32) {
      throw new OtherFormatException("its samples have " + bits + " bits");
    }
    // A sample may sit in the high bits of a wider container.
    int container = blockAlign % channels == 0 ? blockAlign / channels : 0;
    sampleBytes = Math.max((bits + 7) / 8, container <= Integer.BYTES ? container : 0);
    mayBeLowAligned = !extensible && bits == 24 && sampleBytes == Integer.BYTES;
    format = new PcmFormat((int) rate, Math.min(channels, 2));
    downmix = new Downmix(channels, speakers);
  }

  PcmFormat format() {
    return format;
  }

  int frameBytes() {
    return channels * sampleBytes;
  }

  /** Converts frames from a little-endian buffer, storing them from the given frame on. */
  void convert(ByteBuffer in, int frames, short[] samples, int firstFrame) throws IOException {
    if (mayBeLowAligned) {
      alignHigh(in, frames * frameBytes());
    }
    int at = firstFrame * format.channels();
    int count = frames * format.channels();
    if (channels > 2) {
      mix(in, samples, at, at + count);
    } else {
      for (int i = at; i < at + count; i++) {
        samples[i] = sampleBytes == Short.BYTES ? in.getShort() : quantize(next(in));
      }
    }
  }

  /**
   * The byte that holds no audio is zero if it is the lowest, and zero or the sign if the highest.
   */
  private void alignHigh(ByteBuffer in, int size) throws IOException {
    for (int at = 0; at < size && !lowAligned; at += Integer.BYTES) {
      lowAligned = in.get(at) != 0;
    }
    for (int at = 0; at < size && lowAligned; at += Integer.BYTES) {
      int sample = in.getInt(at);
      if (sample >> 24 != 0 && sample >> 24 != -1) {
        throw new IOException("its header says 24 bits, but its samples fill 32; save it again");
      }
      in.putInt(at, sample << Byte.SIZE);
    }
  }

  private void mix(ByteBuffer in, short[] samples, int from, int to) {
    for (int i = from; i < to; i += 2) {
      double left = 0;
      double right = 0;
      for (int channel = 0; channel < channels; channel++) {
        double sample = next(in);
        left += sample * downmix.left(channel);
        right += sample * downmix.right(channel);
      }
      samples[i] = quantize(left);
      samples[i + 1] = quantize(right);
    }
  }

  /** The next sample, with full scale at 1. */
  private double next(ByteBuffer in) {
    if (floating) {
      return sampleBytes == Float.BYTES ? in.getFloat() : in.getDouble();
    }
    int value = 0;
    for (int i = 0; i < sampleBytes; i++) {
      value = (value >>> 8) | (in.get() << 24);
    }
    // Samples of one byte are the only unsigned ones.
    return (sampleBytes == 1 ? value ^ Integer.MIN_VALUE : value) / 0x1p31;
  }

  private static short quantize(double sample) {
    return (short)
        Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, Math.round(sample * 0x1p15)));
  }
}
