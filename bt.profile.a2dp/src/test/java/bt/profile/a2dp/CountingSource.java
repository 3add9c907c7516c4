package bt.profile.a2dp;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import java.util.List;
import java.util.stream.IntStream;

/** A song whose every frame holds its own number, from 1, wrapping before it would reach 0. */
class CountingSource implements AudioSource {
  private final Watchers watchers = new Watchers();
  PcmFormat format;
  int length;
  int position;
  int ready = Integer.MAX_VALUE;
  boolean live;
  private boolean playing = true;

  CountingSource(PcmFormat format, int length) {
    this.format = format;
    this.length = length;
  }

  static short valueOf(int frame) {
    return (short) (frame % Short.MAX_VALUE + 1);
  }

  static List<Short> values(int from, int to) {
    return IntStream.range(from, to).mapToObj(CountingSource::valueOf).toList();
  }

  void setPlaying(boolean playing) {
    this.playing = playing;
    watchers.changed();
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  @Override
  public PcmFormat format() {
    return format;
  }

  @Override
  public boolean isPlaying() {
    return playing;
  }

  @Override
  public boolean isLive() {
    return live;
  }

  @Override
  public int read(short[] samples, int frames) {
    int count = Math.min(frames, Math.min(length, ready) - position);
    for (int i = 0; i < count * format.channels(); i++) {
      samples[i] = valueOf(position + i / format.channels());
    }
    position += count;
    if (position == length) {
      setPlaying(false);
    }
    return count;
  }
}
