package bt.profile.a2dp.source;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Event;
import bt.api.audio.AudioOutput;
import bt.api.audio.AudioOutput.Route;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.profile.ProfileContext;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.MediaStream;
import bt.profile.a2dp.stream.Priorities;
import bt.profile.a2dp.stream.Role;
import bt.profile.a2dp.stream.RunningRole;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The running source role: plays the best audio source to the active sink. */
public final class Source extends RunningRole {
  private final SourceSettings settings;
  private final Preferences preferences;
  private final Inputs inputs;
  private final Output output;
  private final Routes routes = new Routes();

  /** For each connected stream. */
  private final Map<MediaStream, Sender> senders = new LinkedHashMap<>();

  private Priorities priorities;

  public Source(ProfileContext context) {
    super(context, Role.SOURCE);
    settings = new SourceSettings(context.adapter().settings());
    priorities = Priorities.of(settings.all());
    preferences = new Preferences(context);
    inputs = new Inputs(context, this::update);
    output = new Output(context, this);
    context.publish(AudioOutput.class, output);
  }

  CompletableFuture<Void> activate(Address device) {
    Optional<Route> route = routes.to(device);
    if (route.isEmpty()) {
      return failedFuture(notConnected(device));
    }
    routes.activate(route.get());
    update();
    return completedFuture(null);
  }

  CompletableFuture<Route> prefer(Address device, CodecPreference preference) {
    if (routes.to(device).isEmpty()) {
      return failedFuture(notConnected(device));
    }
    return changeCodec(device, preference)
        .thenApply(stored -> routes.to(device).orElseThrow(() -> notConnected(device)));
  }

  @Override
  public void settingsChanged() {
    Priorities before = priorities;
    priorities = Priorities.of(settings.all());
    if (!priorities.equals(before)) {
      routes.inTurn().forEach(route -> reviewCodec(route.device()));
    }
    senders.values().forEach(Sender::renewEncoder);
    update();
  }

  @Override
  protected PcmFormat preferredFormat() {
    return settings.preferredFormat();
  }

  @Override
  protected CodecPreference preference(Address device) {
    return preferences.of(device);
  }

  @Override
  protected CompletableFuture<Void> remember(Address device, CodecPreference preference) {
    CompletableFuture<Void> stored = preferences.put(device, preference);
    for (MediaStream stream : senders.keySet()) {
      if (stream.device().equals(device)) {
        routes.put(stream, preference);
      }
    }
    update();
    return stored;
  }

  @Override
  protected void changed(MediaStream stream) {
    if (stream.isConnected()) {
      senders.computeIfAbsent(stream, key -> new Sender(context, settings, inputs, stream));
      routes.put(stream, preference(stream.device()));
      update();
    } else {
      Optional.ofNullable(senders.remove(stream)).ifPresent(Sender::stop);
    }
  }

  @Override
  protected void left(Address device) {
    routes.remove(device);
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
    routes.clear();
    update();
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
  }

  @Override
  protected void saveOwn(StateWriter out) {
    routes.save(out);
  }

  @Override
  protected void restoreOwn(StateReader in) {
    routes.restore(in);
    // They must show before the output is published.
    output.show(routes.inTurn());
  }

  private void update() {
    Optional<Address> before = output.active().map(Route::device);
    output.show(routes.inTurn());
    Optional<Address> active = output.active().map(Route::device);
    if (!active.equals(before)) {
      context.emit(
          active
              .map(device -> Event.of("active-device", device))
              .orElseGet(() -> Event.of("active-device")));
    }
    senders.forEach(
        (stream, sender) ->
            sender.update(
                active.equals(Optional.of(stream.device())),
                routes.to(stream.device()).map(Route::preference).orElse(CodecPreference.NONE)));
  }

  private static BluetoothException notConnected(Address device) {
    return new BluetoothException(Reason.NOT_READY, device + " is not connected as an audio sink");
  }
}
