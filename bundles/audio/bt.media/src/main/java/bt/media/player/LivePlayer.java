package bt.media.player;

import bt.api.Threads;
import bt.api.audio.PcmFormat;
import bt.api.media.MediaKey;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import bt.api.media.Track;
import bt.media.sound.SoundSystem;
import java.io.IOException;
import java.nio.ShortBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/**
 * Plays what a sound input hears. What the stack does not take in time is dropped, oldest first.
 */
final class LivePlayer extends Player {
  private static final Track TRACK = Track.titled("Sound input");
  private static final Duration BLOCK = Duration.ofMillis(10);
  private static final int MAX_BLOCKS = 50;

  private final SoundSystem.Input input;
  private final PcmFormat format;
  private final Consumer<String> warnings;

  /** Audio is kept only while PLAYING, or the wait for the stream would become a lasting delay. */
  private final Deque<ShortBuffer> blocks = new ArrayDeque<>();

  private long framesGiven;
  private long framesDropped;

  private LivePlayer(SoundSystem.Input input, PcmFormat format, Consumer<String> warnings) {
    this.input = input;
    this.format = format;
    this.warnings = warnings;
  }

  static LivePlayer start(
      SoundSystem sound, String name, PcmFormat format, Consumer<String> warnings)
      throws IOException {
    LivePlayer player =
        new LivePlayer(sound.openInput(name, format, BLOCK.multipliedBy(20)), format, warnings);
    Threads.start("bt-sound-input", player::capture);
    return player;
  }

  @Override
  public PcmFormat format() {
    return format;
  }

  @Override
  public boolean isLive() {
    return true;
  }

  @Override
  public synchronized Playback playback() {
    return new Playback(TRACK, state(), format.durationOf(framesGiven));
  }

  @Override
  public void press(MediaKey key) {
    change(() -> playOrPause(key));
  }

  @Override
  public void close() {
    super.close();
    input.close();
    Duration dropped = dropped();
    if (!dropped.isZero()) {
      warnings.accept(
          "warning: "
              + dropped.toMillis()
              + " ms of sound came faster than it could be sent, and was dropped");
    }
  }

  private synchronized Duration dropped() {
    return format.durationOf(framesDropped);
  }

  @Override
  int take(short[] samples, int frames) {
    if (state() == State.BUFFERING) {
      setState(State.PLAYING);
      blocks.clear();
    }
    int wanted = frames * format.channels();
    int done = 0;
    while (done < wanted && !blocks.isEmpty()) {
      ShortBuffer block = blocks.getFirst();
      int count = Math.min(wanted - done, block.remaining());
      block.get(samples, done, count);
      done += count;
      if (!block.hasRemaining()) {
        blocks.removeFirst();
      }
    }
    framesGiven += done / format.channels();
    return done / format.channels();
  }

  private void capture() {
    int frames = (int) format.framesIn(BLOCK);
    short[] samples = new short[frames * format.channels()];
    while (input.read(samples, frames) == frames) {
      keep(samples.clone());
    }
    abort("cannot play: the sound device has stopped giving audio");
  }

  private synchronized void keep(short[] samples) {
    if (state() == State.PLAYING) {
      blocks.addLast(ShortBuffer.wrap(samples));
      if (blocks.size() > MAX_BLOCKS) {
        framesDropped += blocks.removeFirst().remaining() / format.channels();
      }
    }
  }
}
