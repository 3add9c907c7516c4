package bt.profile.a2dp.sink;

import bt.api.Address;
import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.profile.a2dp.service.Answer;
import bt.profile.a2dp.service.ServiceKey;
import java.time.Duration;
import java.util.Comparator;
import java.util.Objects;
import java.util.function.BinaryOperator;

/** The applications' audio sinks. Each has a queue of its own, so that none holds up another. */
final class AudioSinks {
  /** About 15 s of SBC. It leaves room in the guard's queue for the other calls. */
  private static final int BACKLOG_LIMIT = 1024;

  private static final class Entry {
    private final Guarded<AudioSink> guard;
    private @Kept Duration delay = Duration.ZERO;

    Entry(ProfileContext context, AudioSink sink) {
      guard = context.guard(sink, "the audio sink " + sink.getClass().getName());
    }
  }

  private final ProfileContext context;
  private final Runnable delayChanged;
  private final @Kept KeptMap<ServiceKey<AudioSink>, Entry> sinks;

  AudioSinks(ProfileContext context, Runnable delayChanged) {
    this.context = context;
    this.delayChanged = delayChanged;
    sinks = new KeptMap<>(key -> new Entry(context, key.service()));
    ServiceKey.track(context, AudioSink.class, sinks, this::askDelays);
  }

  void askDelays() {
    for (Entry sink : sinks.values()) {
      Answer.ask(
          context,
          sink.guard,
          AudioSink::delay,
          answer -> {
            sink.delay = Objects.requireNonNullElse(answer.value(), sink.delay);
            delayChanged.run();
          });
    }
    delayChanged.run();
  }

  Duration longestDelay() {
    return sinks.values().stream()
        .map(sink -> sink.delay)
        .reduce(Duration.ZERO, BinaryOperator.maxBy(Comparator.naturalOrder()));
  }

  void write(Address device, PcmFormat format, short[] samples) {
    for (Entry entry : sinks.values()) {
      if (entry.guard.waiting() < BACKLOG_LIMIT) {
        entry.guard.tell(sink -> sink.write(device, format, samples));
      } else {
        context.count("unwritten-packets");
      }
    }
  }

  void stopped(Address device) {
    sinks.values().forEach(entry -> entry.guard.tell(sink -> sink.stopped(device)));
  }
}
