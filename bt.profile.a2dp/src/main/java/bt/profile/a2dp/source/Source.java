package bt.profile.a2dp.source;

import bt.api.audio.AudioOutput;
import bt.api.audio.PcmFormat;
import bt.api.profile.ProfileContext;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.MediaStream;
import bt.profile.a2dp.stream.Role;
import bt.profile.a2dp.stream.RunningRole;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The running source role: plays the best audio source to the newest connected sink. */
public final class Source extends RunningRole {
  private final SourceSettings settings;
  private final Inputs inputs;
  private final Output output = new Output();

  /** For each connected stream, the oldest first. */
  private final Map<MediaStream, Sender> senders = new LinkedHashMap<>();

  public Source(ProfileContext context) {
    super(context, Role.SOURCE);
    settings = new SourceSettings(context.adapter().settings());
    inputs = new Inputs(context, this::update);
    context.publish(AudioOutput.class, output);
  }

  @Override
  public void settingsChanged() {
    senders.values().forEach(Sender::renewEncoder);
    update();
  }

  @Override
  protected PcmFormat preferredFormat() {
    return settings.preferredFormat();
  }

  @Override
  protected void changed(MediaStream stream) {
    if (stream.isConnected()) {
      senders.computeIfAbsent(stream, key -> new Sender(context, settings, inputs, stream));
    } else {
      Optional.ofNullable(senders.remove(stream)).ifPresent(Sender::stop);
    }
    update();
  }

  @Override
  protected void writable(MediaStream stream) {
    Optional.ofNullable(senders.get(stream)).ifPresent(Sender::run);
  }

  @Override
  protected Map<String, Object> counters(MediaStream stream) {
    return Optional.ofNullable(senders.get(stream)).map(Sender::counters).orElse(Map.of());
  }

  @Override
  protected void stopped() {
    senders.values().forEach(Sender::stop);
    senders.clear();
    output.show(null);
  }

  @Override
  protected Collection<MediaStream> streams() {
    return senders.keySet();
  }

  @Override
  protected void save(MediaStream stream, StateWriter out) {
    Objects.requireNonNull(senders.get(stream)).save(out);
  }

  @Override
  protected void restore(MediaStream stream, StateReader in) {
    Sender sender = new Sender(context, settings, inputs, stream);
    sender.restore(in);
    senders.put(stream, sender);
    // The last is the active one, and must show before the output is published.
    output.show(stream);
  }

  private void update() {
    MediaStream active = senders.keySet().stream().reduce((older, newer) -> newer).orElse(null);
    output.show(active);
    senders.forEach((stream, sender) -> sender.setActive(stream.equals(active)));
  }
}
