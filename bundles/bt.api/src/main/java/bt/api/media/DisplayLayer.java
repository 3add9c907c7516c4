package bt.api.media;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Settings;
import bt.api.Watchable;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to change what displays show for a track, as the lyrics bundle does. Layers apply
 * from the lowest ranked to the highest. Tell the watchers when an answer would change for any
 * reason but the passing of time. No method may block.
 */
@ConsumerType
public interface DisplayLayer extends Watchable {
  /**
   * What to show.
   *
   * @param validFor how much further the audio can play before the answer changes, if it will
   */
  record View(Track track, Optional<Duration> validFor) {}

  /**
   * What a display should show now.
   *
   * @param heard the position that the listener hears: the player's less the route's delay, so it
   *     is negative at first
   * @param device whose display it is, or empty for this machine's
   */
  View show(Track track, Duration heard, Optional<Address> device, Settings settings);

  /** Gets ready for a track before it plays. Fails, with the cause, if it can add nothing to it. */
  default CompletableFuture<Void> prepare(Track track) {
    return completedFuture(null);
  }

  /** Applies all layers, given with the highest ranked first. One that throws is passed over. */
  static View showThrough(
      List<? extends DisplayLayer> layers,
      Track track,
      Duration heard,
      Optional<Address> device,
      Settings settings) {
    View view = new View(track, Optional.empty());
    for (int i = layers.size() - 1; i >= 0; i--) {
      try {
        View next = layers.get(i).show(view.track(), heard, device, settings);
        Optional<Duration> soonest =
            Stream.concat(view.validFor().stream(), next.validFor().stream())
                .min(Comparator.naturalOrder());
        view = new View(next.track(), soonest);
      } catch (RuntimeException e) {
        System.getLogger(DisplayLayer.class.getName())
            .log(Level.WARNING, "a display layer failed", e);
      }
    }
    return view;
  }
}
