package bt.profile.avrcp.target;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Settings;
import bt.api.audio.AudioOutput;
import bt.api.media.DisplayLayer;
import bt.api.media.DisplayLayer.View;
import bt.api.media.Track;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.avrcp.support.GuardedServices;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/** Works out what a device's display should show. */
final class DisplayLayers {
  private final ProfileContext context;
  private final GuardedServices<DisplayLayer> layers;
  private final GuardedServices<AudioOutput> outputs;

  /** The delay of the device that gets the audio. */
  private @Kept Map<Address, Duration> delays = Map.of();

  DisplayLayers(ProfileContext context, Runnable outdated) {
    this.context = context;
    this.layers = new GuardedServices<>(context, DisplayLayer.class, "the display layer", outdated);
    this.outputs = new GuardedServices<>(context, AudioOutput.class, "the audio output", outdated);
  }

  CompletableFuture<Void> readDelay() {
    return outputs.read(
        output ->
            output.active().map(route -> Map.of(route.device(), route.delay())).orElse(Map.of()),
        Map.<Address, Duration>of(),
        now -> delays = now);
  }

  /**
   * The track through the layers, at the position that the device's listener hears. A layer that
   * throws or is blocked is passed over.
   */
  CompletableFuture<View> view(Track track, Duration position, Address device) {
    Duration heard = position.minus(delays.getOrDefault(device, Duration.ZERO));
    Settings settings = context.adapter().settings();
    CompletableFuture<View> view = completedFuture(new View(track, Optional.empty()));
    List<Guarded<DisplayLayer>> all = layers.all();
    for (int i = all.size() - 1; i >= 0; i--) {
      Guarded<DisplayLayer> guard = all.get(i);
      view =
          view.thenCompose(
              below -> {
                Function<DisplayLayer, View> show =
                    layer ->
                        over(
                            below, layer.show(below.track(), heard, Optional.of(device), settings));
                return layers.ask(guard, show, below).thenApply(above -> above.orElse(below));
              });
    }
    return view;
  }

  private static View over(View below, View above) {
    return new View(
        Objects.requireNonNull(above.track(), "it gave no track"),
        Stream.concat(below.validFor().stream(), above.validFor().stream())
            .min(Comparator.naturalOrder()));
  }
}
