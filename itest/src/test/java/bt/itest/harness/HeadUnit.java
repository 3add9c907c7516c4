package bt.itest.harness;

import bt.api.Address;
import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import bt.api.media.Playback;
import bt.api.media.RemotePlayer;
import bt.api.media.Track;
import bt.testkit.Await;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** A car's loudspeaker and display: what its adapter really received. */
public final class HeadUnit implements AudioSink, RemotePlayer.Listener {
  private static final int AUDIBLE = 1000;

  private final AtomicLong frames = new AtomicLong();
  private final AtomicInteger stops = new AtomicInteger();
  private final List<String> titles = new CopyOnWriteArrayList<>();

  private HeadUnit() {}

  public static HeadUnit in(Node car) {
    HeadUnit unit = new HeadUnit();
    car.publish(AudioSink.class, unit);
    car.publish(RemotePlayer.Listener.class, unit);
    return unit;
  }

  /** The number of frames that came in blocks with sound in them. */
  public long framesHeard() {
    return frames.get();
  }

  /** How often a stream has paused or ended. */
  public int stops() {
    return stops.get();
  }

  /** Waits for another quarter of a second of sound. */
  public void awaitSound() {
    long enough = framesHeard() + PcmFormat.CD.sampleRate() / 4;
    Await.until("sound comes", () -> framesHeard() >= enough);
  }

  /** Each title that the display has changed to. */
  public List<String> titles() {
    return List.copyOf(titles);
  }

  public void awaitTitle(String title) {
    Await.until("the display shows " + title, () -> shows(title));
  }

  @Override
  public void write(Address device, PcmFormat format, short[] samples) {
    if (IntStream.range(0, samples.length).anyMatch(i -> samples[i] > AUDIBLE)) {
      frames.addAndGet(samples.length / format.channels());
    }
  }

  @Override
  public void stopped(Address device) {
    stops.incrementAndGet();
  }

  @Override
  public void playbackChanged(Address device, Playback playback) {
    playback.track().map(Track::title).filter(title -> !shows(title)).ifPresent(titles::add);
  }

  private boolean shows(String title) {
    return !titles.isEmpty() && titles.get(titles.size() - 1).equals(title);
  }
}
