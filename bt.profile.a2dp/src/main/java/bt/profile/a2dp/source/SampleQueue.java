package bt.profile.a2dp.source;

import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.util.Arrays;

/** Samples in order, in one array that starts with the oldest. */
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

  short[] take(int count) {
    short[] taken = Arrays.copyOf(samples, count);
    discard(count);
    return taken;
  }

  void discard(int count) {
    size -= count;
    System.arraycopy(samples, count, samples, 0, size);
  }

  void save(StateWriter out) {
    out.samples(samples, size);
  }

  /** Appends what was saved. */
  void restore(StateReader in) {
    short[] saved = in.samples();
    add(saved, saved.length);
  }

  private int grow(int count) {
    size += count;
    if (size > samples.length) {
      samples = Arrays.copyOf(samples, 2 * size);
    }
    return size - count;
  }
}
