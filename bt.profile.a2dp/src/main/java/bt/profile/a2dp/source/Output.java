package bt.profile.a2dp.source;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Watchers;
import bt.api.audio.AudioOutput;
import bt.api.audio.CodecPreference;
import bt.api.profile.ProfileContext;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The source as applications see it, from any thread. */
final class Output implements AudioOutput {
  private static final Logger LOG = System.getLogger(Output.class.getName());

  private final ProfileContext context;
  private final Source source;
  private final Watchers watchers = new Watchers();
  private volatile List<Route> routes = List.of();

  Output(ProfileContext context, Source source) {
    this.context = context;
    this.source = source;
  }

  @Override
  public Optional<Route> active() {
    return routes.stream().findFirst();
  }

  @Override
  public List<Route> routes() {
    return routes;
  }

  @Override
  public CompletableFuture<Void> activate(Address device) {
    return context.call(() -> source.activate(device));
  }

  @Override
  public CompletableFuture<Route> prefer(Address device, CodecPreference preference) {
    Objects.requireNonNull(preference);
    return context.call(() -> source.prefer(device, preference));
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

  void show(List<Route> next) {
    if (!next.equals(routes)) {
      routes = next;
      watchers.changed();
    }
  }
}
