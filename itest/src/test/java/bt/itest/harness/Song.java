package bt.itest.harness;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.Playback;
import bt.api.media.Track;
import bt.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

/** A player with one endless track: a tone. Its position is the audio that the stack has read. */
public final class Song implements AudioSource, MediaSession {
  private static final double PITCH_HERTZ = 440;
  private static final int AMPLITUDE = 8000;
  private static final int PACKET_FRAMES = 640;

  private final Watchers watchers = new Watchers();
  private final AtomicLong framesRead = new AtomicLong();
  private final List<MediaKey> keys = new CopyOnWriteArrayList<>();
  private final Node node;
  private final Track track;
  private final Duration start;

  private Song(Node node, Track track, Duration start) {
    this.node = node;
    this.track = track;
    this.start = start;
  }

  /** Plays the track on an adapter, from the given position. */
  public static Song play(Node node, Track track, Duration start) {
    Song song = new Song(node, track, start);
    node.publish(MediaSession.class, song);
    node.publish(AudioSource.class, song);
    return song;
  }

  public long framesRead() {
    return framesRead.get();
  }

  /**
   * Waits until some of the song is queued in the host, as the link cannot take them.
   *
   * @return a number of frames that have all been queued, and not all sent
   */
  public long awaitBacklog() {
    AtomicLong queued = new AtomicLong();
    Await.until(
        "audio waits for the link",
        () -> {
          queued.set(framesRead());
          node.settle();
          // The last packet that was read may still be with the encoder.
          return queued.addAndGet(-PACKET_FRAMES)
              > Packets.payloads(node.tap().sent()).mapToLong(Packets::audioFrames).sum();
        });
    return queued.get();
  }

  /** The keys that remote controls have pressed. */
  public List<MediaKey> keys() {
    return List.copyOf(keys);
  }

  @Override
  public PcmFormat format() {
    return PcmFormat.CD;
  }

  @Override
  public boolean isPlaying() {
    return true;
  }

  @Override
  public int read(short[] samples, int frames) {
    long first = framesRead.getAndAdd(frames);
    for (int i = 0; i < frames; i++) {
      double seconds = (double) (first + i) / format().sampleRate();
      samples[2 * i] = (short) (AMPLITUDE * Math.sin(2 * Math.PI * PITCH_HERTZ * seconds));
      samples[2 * i + 1] = samples[2 * i];
    }
    return frames;
  }

  @Override
  public Playback playback() {
    return new Playback(
        track, Playback.State.PLAYING, start.plus(format().durationOf(framesRead())));
  }

  @Override
  public void press(MediaKey key) {
    keys.add(key);
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }
}
