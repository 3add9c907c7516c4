package bt.profile.a2dp.source;

import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.profile.ProfileContext;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.source.Inputs.Input;
import bt.profile.a2dp.stream.Alarm;
import bt.profile.a2dp.stream.MediaStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Sends one stream's packets, each when the audio clock reaches it and the link has room. */
final class Sender {
  private static final Logger LOG = System.getLogger(Sender.class.getName());

  /** Few packets wait in the channel, so that a pause is heard at once. */
  private static final int QUEUE_DEPTH = 3;

  /** The most lost time that is made up: about what a sink's buffer holds. */
  private static final long CATCH_UP = TimeUnit.MILLISECONDS.toNanos(150);

  /** The most of a live source's backlog that is read and dropped in one go. */
  private static final long LONGEST_DROP = TimeUnit.SECONDS.toNanos(5);

  /** How soon a source that had nothing ready is asked again. */
  private static final Duration POLL = Duration.ofMillis(10);

  private final ProfileContext context;
  private final SourceSettings settings;
  private final Inputs inputs;
  private final MediaStream stream;
  private final Packetizer packetizer;
  private final Alarm alarm;
  private final Congestion congestion = new Congestion();
  private Feed feed;
  private AudioClock clock;
  private boolean active;
  private boolean ratePinned;
  private boolean running;
  private boolean stopped;
  private long sentFrames;
  private long droppedFrames;

  Sender(ProfileContext context, SourceSettings settings, Inputs inputs, MediaStream stream) {
    this.context = context;
    this.settings = settings;
    this.inputs = inputs;
    this.stream = stream;
    packetizer = new Packetizer(stream, settings);
    alarm = new Alarm(context.scheduler(), this::run);
    reset(stream.format());
  }

  /** Says whether this is the device that gets the audio, and acts on all that has changed. */
  void update(boolean isActive, CodecPreference preference) {
    active = isActive;
    ratePinned = preference.sampleRate().isPresent();
    stream.setLingers(active);
    run();
  }

  void renewEncoder() {
    packetizer.renewEncoder();
  }

  void stop() {
    stopped = true;
    alarm.clear();
  }

  Map<String, Object> counters() {
    Map<String, Object> counters = new LinkedHashMap<>();
    counters.put("active", active);
    counters.put("packets", packetizer.packets());
    counters.put("frames", sentFrames);
    counters.put("droppedFrames", droppedFrames);
    counters.put("bitRateLimitPercent", congestion.percent());
    counters.put("encoder", packetizer.dumpEncoder());
    return counters;
  }

  /** Sends what is due, and arranges to run again if more will be. */
  void run() {
    if (stopped || !stream.isConnected()) {
      return;
    }
    if (!feed.format().equals(stream.format())) {
      reset(stream.format());
    }
    if (!settings.adapts()) {
      congestion.forget(context.scheduler().nanos());
    }
    try {
      int packetFrames = packetFrames();
      if (packetFrames > 0 && stream.isStreaming() && hasAudio()) {
        pump(context.scheduler().nanos());
      }
      steer(packetFrames > 0);
    } catch (RuntimeException | LinkageError e) {
      LOG.log(
          Level.WARNING,
          "cannot encode " + stream.codecName() + " for " + stream.device() + ": " + e);
      stop();
      stream.close();
    }
  }

  /** Without the alarm: the next {@link #run} sets it from the clock. */
  void save(StateWriter out) {
    feed.save(out.format(feed.format()));
    clock.save(out);
    packetizer.save(out);
    out.flag(active).flag(running).flag(stopped).int64(sentFrames).int64(droppedFrames);
    congestion.save(out.flag(ratePinned));
  }

  void restore(StateReader in) {
    reset(in.format());
    feed.restore(in);
    clock.restore(in);
    packetizer.restore(in);
    active = in.flag();
    running = in.flag();
    stopped = in.flag();
    sentFrames = in.int64();
    droppedFrames = in.int64();
    ratePinned = in.flag();
    congestion.restore(in);
    stream.setLingers(active);
  }

  private int packetFrames() {
    return packetizer.prepare(congestion.percent());
  }

  private void reset(PcmFormat format) {
    feed = new Feed(format);
    clock = new AudioClock(format.sampleRate(), context.scheduler().nanos());
  }

  private boolean hasAudio() {
    return readable() != null || (stream.isStreaming() && feed.holdsAudio());
  }

  /** Tells the stream what we need of it. */
  private void steer(boolean canEncode) {
    boolean playing = canEncode && hasAudio();
    Input input = active && !playing && !stream.isHeld() ? inputs.playing() : null;
    stream.setWantedRate(input != null && needsOtherRate(input) ? input.format().sampleRate() : 0);
    stream.setPlaying(playing);
    if (!playing || !stream.isStreaming()) {
      running = false;
      alarm.clear();
    }
  }

  private void pump(long now) {
    int packetFrames = packetFrames();
    if (!running) {
      running = true;
      clock.limitLag(now, 0);
      congestion.start(now);
    }
    Input input = readable();
    boolean live = input != null && input.live();
    if (live) {
      dropOverdue(now, packetFrames);
    }
    clock.limitLag(now, CATCH_UP);
    while (packetFrames > 0 && clock.lag(now) >= 0) {
      if (stream.media().queued() >= QUEUE_DEPTH) {
        congestion.blocked(now);
        awaitRoom(now, live);
        return;
      }
      congestion.unblocked(now);
      if (!fill(packetFrames)) {
        // Well short of the limit, lest a live source be blamed for the time that it had nothing.
        clock.limitLag(now, CATCH_UP / 2);
        alarm.set(POLL);
        return;
      }
      packetizer.send(feed.take(packetFrames));
      clock.advance(packetFrames);
      sentFrames += packetFrames;
      congestion.sent(now, feed.format().durationOf(packetFrames));
      packetFrames = packetFrames();
    }
    alarm.setAt(clock.due());
  }

  private void awaitRoom(long now, boolean live) {
    stream.media().requestWritable();
    if (live) {
      // The world does not wait, so its audio queues here, where it can be counted.
      fill(clock.framesOverdue(now));
      alarm.set(POLL);
    } else {
      alarm.clear();
    }
  }

  private void dropOverdue(long now, int packetFrames) {
    clock.limitLag(now, LONGEST_DROP);
    while (clock.lag(now) > CATCH_UP && fill(packetFrames)) {
      feed.take(packetFrames);
      packetizer.skip(packetFrames);
      clock.advance(packetFrames);
      droppedFrames += packetFrames;
      context.count("dropped-packets");
    }
  }

  /** Tells whether the feed has, or could be given, this many frames. */
  private boolean fill(int frames) {
    while (feed.frames() < frames) {
      Input input = readable();
      if (input == null) {
        feed.finish(packetFrames());
        return feed.frames() >= frames;
      }
      if (!feed.read(inputs, input, frames - feed.frames())) {
        return false;
      }
    }
    return true;
  }

  /** The source to read from now. One that waits for another rate is not read until it is set. */
  private @Nullable Input readable() {
    Input input = active && !stream.isHeld() ? inputs.playing() : null;
    return input == null || needsOtherRate(input) ? null : input;
  }

  private boolean needsOtherRate(Input input) {
    return settings.followsSource()
        && !ratePinned
        && stream.canChangeTo(input.format().sampleRate());
  }
}
