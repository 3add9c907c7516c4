package bt.profile.a2dp.sink;

import bt.api.audio.AudioSink;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.MediaStream;
import bt.profile.a2dp.stream.Role;
import bt.profile.a2dp.stream.RunningRole;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The running sink role: hands what each device streams to every audio sink. */
public final class Sink extends RunningRole {
  /** Allowed for our own part: a packet's way through the stack's queues and the decoder. */
  private static final Duration OWN_DELAY = Duration.ofMillis(10);

  private final Services<AudioSink> sinks;
  private final Map<MediaStream, Receiver> receivers = new LinkedHashMap<>();

  public Sink(ProfileContext context) {
    super(context, Role.SINK);
    sinks = context.track(AudioSink.class, this::reportDelay);
  }

  @Override
  protected void changed(MediaStream stream) {
    receivers.computeIfAbsent(stream, key -> new Receiver(context, sinks, stream)).streamChanged();
    if (stream.isEnding()) {
      receivers.remove(stream);
    }
    reportDelay();
  }

  @Override
  protected void received(MediaStream stream, byte[] packet) {
    Receiver receiver = receivers.get(stream);
    if (receiver != null) {
      receiver.received(packet);
    }
  }

  @Override
  protected Map<String, Object> counters(MediaStream stream) {
    return Optional.ofNullable(receivers.get(stream)).map(Receiver::counters).orElse(Map.of());
  }

  @Override
  protected void stopped() {
    receivers.values().forEach(Receiver::stop);
    receivers.clear();
  }

  @Override
  protected Collection<MediaStream> streams() {
    return receivers.keySet();
  }

  @Override
  protected void save(MediaStream stream, StateWriter out) {
    Objects.requireNonNull(receivers.get(stream)).save(out);
  }

  @Override
  protected void restore(MediaStream stream, StateReader in) {
    Receiver receiver = new Receiver(context, sinks, stream);
    receiver.restore(in);
    receivers.put(stream, receiver);
  }

  private void reportDelay() {
    List<Duration> delays = new ArrayList<>(List.of(OWN_DELAY));
    sinks.forEach(sink -> delays.add(sink.delay().plus(OWN_DELAY)));
    Duration longest = Collections.max(delays);
    receivers.keySet().forEach(stream -> stream.reportDelay(longest));
  }
}
