package bt.profile.a2dp.source;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Watchers;
import bt.api.audio.AudioOutput;
import bt.api.audio.PcmFormat;
import bt.profile.a2dp.stream.MediaStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tells applications, on any thread, where their audio goes. */
final class Output implements AudioOutput {
  private static final Logger LOG = System.getLogger(Output.class.getName());

  private record Snapshot(
      Address device, String codec, PcmFormat format, boolean isStreaming, Duration delay)
      implements Route {}

  private final Watchers watchers = new Watchers();
  private volatile @Nullable Route route;

  @Override
  public Optional<Route> active() {
    return Optional.ofNullable(route);
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(
        () -> {
          try {
            watcher.run();
          } catch (RuntimeException e) {
            LOG.log(Level.WARNING, "a watcher of the audio output failed: " + e);
          }
        });
  }

  void show(@Nullable MediaStream active) {
    Route next =
        active == null
            ? null
            : new Snapshot(
                active.device(),
                active.codecName(),
                active.format(),
                active.isStreaming(),
                active.delay());
    if (!Objects.equals(next, route)) {
      route = next;
      watchers.changed();
    }
  }
}
