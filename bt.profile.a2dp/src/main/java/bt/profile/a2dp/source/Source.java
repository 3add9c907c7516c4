package bt.profile.a2dp.source;

import bt.api.Address;
import bt.api.audio.AudioOutput;
import bt.api.audio.AudioOutput.Route;
import bt.api.audio.AudioSource;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.profile.a2dp.service.ServiceKey;
import bt.profile.a2dp.stream.MediaStream;
import bt.profile.a2dp.stream.Role;
import bt.profile.a2dp.stream.RunningRole;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The running source role: plays the best audio source to the active sink. */
public final class Source extends RunningRole {
  private final SourceSettings settings;
  private final Preferences preferences;
  private final @Kept KeptMap<ServiceKey<AudioSource>, Input> inputs;
  private final @Kept Output output;

  /** For each connected stream. */
  private final @Kept KeptMap<MediaStream, Sender> senders;

  public Source(ProfileContext context) {
    super(context, Role.SOURCE);
    settings = new SourceSettings(context.adapter().settings());
    preferences = new Preferences(context);
    inputs = new KeptMap<>(key -> new Input(context, key.service(), this::update));
    output = new Output(context, this::changeCodec, this::update);
    senders = new KeptMap<>(stream -> new Sender(context, settings, inputs.values(), stream));
    ServiceKey.track(context, AudioSource.class, inputs, this::sourcesChanged);
    context.publish(AudioOutput.class, output);
  }

  @Override
  public void settingsChanged() {
    senders.values().forEach(Sender::renewEncoder);
    update();
  }

  @Override
  public PcmFormat preferredFormat() {
    return settings.preferredFormat();
  }

  @Override
  public CodecPreference preference(Address device) {
    return preferences.of(device);
  }

  @Override
  public CompletableFuture<Void> remember(Address device, CodecPreference preference) {
    CompletableFuture<Void> stored = preferences.put(device, preference);
    for (MediaStream stream : senders.keySet()) {
      if (stream.device().equals(device)) {
        output.put(stream, preference);
      }
    }
    return stored;
  }

  @Override
  protected void changed(MediaStream stream) {
    if (stream.isConnected()) {
      senders.obtain(stream);
      output.put(stream, preference(stream.device()));
    } else {
      Optional.ofNullable(senders.remove(stream)).ifPresent(Sender::stop);
    }
  }

  @Override
  protected void left(Address device) {
    output.remove(device);
  }

  @Override
  protected void stopped() {
    senders.values().forEach(Sender::stop);
    senders.clear();
    output.clear();
  }

  private void sourcesChanged() {
    inputs.values().forEach(Input::refresh);
    update();
  }

  private void update() {
    Optional<Address> active = output.active().map(Route::device);
    senders.forEach(
        (stream, sender) ->
            sender.update(
                active.equals(Optional.of(stream.device())),
                output.to(stream.device()).map(Route::preference).orElse(CodecPreference.NONE)));
  }
}
