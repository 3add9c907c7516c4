package bt.profile.a2dp.source;

import bt.api.state.Kept;
import java.util.Arrays;

/** Samples in order, in one array that starts with the oldest. */
@Kept
final class SampleQueue {
  private short[] samples = new short[4096];
  private int size;

  int size() {
    return size;
  }

  /** The queue's own array, until the next change. */
  short[] array() {
    return samples;
  }

  void add(short sample) {
    int at = grow(1);
    samples[at] = sample;
  }

  void add(short[] more, int count) {
    int at = grow(count);
    System.arraycopy(more, 0, samples, at, count);
  }

  void addSilence(int count) {
    int at = grow(count);
    Arrays.fill(samples, at, size, (short) 0);
  }

  void discard(int count) {
    size -= count;
    System.arraycopy(samples, count, samples, 0, size);
  }

  private int grow(int count) {
    size += count;
    if (size > samples.length) {
      samples = Arrays.copyOf(samples, 2 * size);
    }
    return size - count;
  }
}
