package bt.profile.a2dp.source;

import bt.api.Alarm;
import bt.api.Scheduler;
import bt.api.audio.CodecPreference;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.a2dp.stream.MediaStream;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Sends one stream's packets, each when the audio clock reaches it and the link has room: {@link
 * Input#read} fills the {@link Feed}, and {@link Packetizer#send} empties it into the channel.
 */
@Kept
final class Sender implements MediaStream.MediaHandler {
  /** Few packets wait in the channel, so that a pause is heard at once. */
  private static final int QUEUE_DEPTH = 3;

  /** The most lost time that is made up: about what a sink's buffer holds. */
  private static final long CATCH_UP = TimeUnit.MILLISECONDS.toNanos(150);

  /** The most of a live source's backlog that is read and dropped in one go. */
  private static final long LONGEST_DROP = TimeUnit.SECONDS.toNanos(5);

  /** How soon a source that had nothing ready is asked again. */
  private static final Duration POLL = Duration.ofMillis(10);

  private final transient ProfileContext context;
  private final transient Scheduler scheduler;
  private final transient SourceSettings settings;
  private final transient Iterable<Input> inputs;
  private final transient MediaStream stream;
  private final Packetizer packetizer;
  private final Alarm alarm;
  private final Congestion congestion = new Congestion();
  private Feed feed;
  private AudioClock clock;
  private int packetFrames;
  private boolean active;
  private boolean adapts;
  private boolean followsRate;
  private boolean running;
  private long sentFrames;
  private long droppedFrames;

  /** Whether a source or the codec has yet to answer. */
  private transient boolean waiting;

  private transient boolean stopped;

  Sender(
      ProfileContext context, SourceSettings settings, Iterable<Input> inputs, MediaStream stream) {
    this.context = context;
    this.settings = settings;
    this.inputs = inputs;
    this.stream = stream;
    scheduler = context.scheduler();
    packetizer = new Packetizer(settings, stream);
    alarm = new Alarm(scheduler, this::run);
    followFormat();
    stream.setMediaHandler(this);
  }

  /** Says whether this is the device that gets the audio, and acts on all that has changed. */
  void update(boolean isActive, CodecPreference preference) {
    active = isActive;
    adapts = settings.adapts();
    followsRate = settings.followsSource() && preference.sampleRate().isEmpty();
    stream.setLingers(active);
    run();
  }

  void renewEncoder() {
    packetizer.renewEncoder();
  }

  void stop() {
    stopped = true;
    stream.setMediaHandler(NONE);
    alarm.cancel();
  }

  @Override
  public Map<String, Object> counters() {
    Map<String, Object> counters = new LinkedHashMap<>();
    counters.put("active", active);
    counters.put("packets", packetizer.packets());
    counters.put("frames", sentFrames);
    counters.put("droppedFrames", droppedFrames);
    counters.put("bitRateLimitPercent", congestion.percent());
    counters.put("encoder", packetizer.dumpEncoder());
    return counters;
  }

  @Override
  public void writable() {
    run();
  }

  /** Takes the next step, and arranges to run again if there will be another. */
  private void run() {
    if (stopped || waiting || !stream.isConnected()) {
      return;
    }
    if (!feed.format().equals(stream.format())) {
      followFormat();
    }
    if (!adapts) {
      congestion.forget(scheduler.nanos());
    }
    packetFrames = packetizer.prepare(congestion.percent());
    Input input = active && !stream.isHeld() ? playingInput() : null;
    int wantedRate = 0;
    if (input != null && followsRate && stream.canChangeTo(input.sampleRate())) {
      // It is not read until the stream has its rate.
      wantedRate = input.sampleRate();
      input = null;
    }
    boolean playing =
        packetFrames > 0 && (input != null || (stream.isStreaming() && feed.holdsAudio()));
    stream.setWantedRate(playing ? 0 : wantedRate);
    stream.setPlaying(playing);
    if (playing && stream.isStreaming()) {
      pump(input, scheduler.nanos());
    } else {
      running = false;
      alarm.cancel();
    }
  }

  /** The highest ranked. */
  private @Nullable Input playingInput() {
    for (Input input : inputs) {
      if (input.isPlaying()) {
        return input;
      }
    }
    return null;
  }

  private void pump(@Nullable Input input, long now) {
    if (!running) {
      running = true;
      clock.limitLag(now, 0);
      congestion.start(now);
    }
    boolean live = input != null && input.isLive();
    clock.limitLag(now, live ? LONGEST_DROP : CATCH_UP);
    while (clock.lag(now) > CATCH_UP) {
      if (!fill(input, packetFrames)) {
        return;
      }
      dropPacket();
    }
    if (clock.lag(now) < 0) {
      alarm.setAt(clock.due());
    } else if (stream.media().queued() < QUEUE_DEPTH) {
      congestion.unblocked(now);
      if (fill(input, packetFrames)) {
        waiting = true;
        packetizer.send(feed, this::sent);
      }
    } else {
      congestion.blocked(now);
      stream.media().requestWritable();
      if (live) {
        // The world does not wait, so its audio queues here, where it can be counted.
        alarm.set(POLL);
        fill(input, clock.framesOverdue(now) / packetFrames * packetFrames);
      }
    }
  }

  /** Tells whether the feed has this many frames. If not, more are on their way. */
  private boolean fill(@Nullable Input input, int frames) {
    if (feed.frames() >= frames) {
      return true;
    } else if (input == null) {
      feed.finish(frames);
      return true;
    } else if (input.isBusy()) {
      alarm.set(POLL);
    } else {
      waiting = true;
      input.read(feed, frames - feed.frames(), this::read);
    }
    return false;
  }

  private void read(boolean any) {
    waiting = false;
    if (any) {
      run();
    } else if (!stopped) {
      if (feed.frames() < packetFrames) {
        // Well short of the limit, lest a live source be blamed for the time that it had nothing.
        clock.limitLag(scheduler.nanos(), CATCH_UP / 2);
      }
      alarm.set(POLL);
    }
  }

  private void sent(int frames) {
    waiting = false;
    feed.discard(frames);
    clock.advance(frames);
    sentFrames += frames;
    congestion.sent(scheduler.nanos(), clock.nanosOf(frames));
    run();
  }

  private void dropPacket() {
    feed.discard(packetFrames);
    packetizer.skip(packetFrames);
    clock.advance(packetFrames);
    droppedFrames += packetFrames;
    context.count("dropped-packets");
  }

  private void followFormat() {
    feed = new Feed(stream.format());
    clock = new AudioClock(stream.format().sampleRate(), scheduler.nanos());
  }
}
