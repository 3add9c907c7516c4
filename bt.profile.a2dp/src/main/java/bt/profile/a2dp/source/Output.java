package bt.profile.a2dp.source;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Watchers;
import bt.api.adapter.Event;
import bt.api.audio.AudioOutput;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.manage.AudioDevices;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.api.state.Kept;
import bt.profile.a2dp.stream.MediaStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The connected sinks in the order that {@link AudioDevices} gives them, as applications see them
 * from any thread. A sink stays listed while its stream is replaced by one with another codec.
 */
final class Output implements AudioOutput {
  private record Snapshot(
      Address device,
      String codec,
      PcmFormat format,
      boolean isStreaming,
      Duration delay,
      CodecPreference preference)
      implements Route {}

  private final ProfileContext context;
  private final BiFunction<Address, CodecPreference, CompletableFuture<Void>> changeCodec;
  private final Runnable changed;
  private final Services<AudioDevices> devices;
  private final Watchers watchers = new Watchers();
  private volatile @Kept List<Snapshot> routes = List.of();

  Output(
      ProfileContext context,
      BiFunction<Address, CodecPreference, CompletableFuture<Void>> changeCodec,
      Runnable changed) {
    this.context = context;
    this.changeCodec = changeCodec;
    this.changed = changed;
    devices = context.track(AudioDevices.class, () -> show(routes));
  }

  @Override
  public Optional<Route> active() {
    return routes().stream().findFirst();
  }

  @Override
  public List<Route> routes() {
    return List.copyOf(routes);
  }

  @Override
  public CompletableFuture<Void> activate(Address device) {
    return context.call(
        () ->
            to(device).isEmpty()
                ? failedFuture(notConnected(device))
                : makeActive(device).thenRunAsync(() -> show(routes), context));
  }

  @Override
  public CompletableFuture<Route> prefer(Address device, CodecPreference preference) {
    Objects.requireNonNull(preference);
    return context.call(
        () ->
            to(device).isEmpty()
                ? failedFuture(notConnected(device))
                : changeCodec
                    .apply(device, preference)
                    .thenApply(stored -> to(device).orElseThrow(() -> notConnected(device))));
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(
        new Runnable() {
          private @Nullable Guarded<Runnable> guard;

          @Override
          public void run() {
            if (guard == null) {
              guard = context.guard(watcher, "the watcher " + watcher.getClass().getName());
            }
            guard.tell(Runnable::run);
          }
        });
  }

  Optional<Route> to(Address device) {
    return routes().stream().filter(route -> route.device().equals(device)).findFirst();
  }

  /** A sink that is new becomes active, even if another audio profile had it connected. */
  void put(MediaStream stream, CodecPreference preference) {
    Address device = stream.device();
    Snapshot now =
        new Snapshot(
            device,
            stream.codecName(),
            stream.format(),
            stream.isStreaming(),
            stream.delay(),
            preference);
    List<Snapshot> next = new ArrayList<>(routes);
    next.replaceAll(route -> route.device().equals(device) ? now : route);
    if (!next.contains(now)) {
      next.add(0, now);
      makeActive(device);
    }
    show(next);
  }

  void remove(Address device) {
    show(routes.stream().filter(route -> !route.device().equals(device)).toList());
  }

  void clear() {
    show(List.of());
  }

  /** A device that the core has yet to list is about to become the active one. */
  private CompletableFuture<Void> makeActive(Address device) {
    return devices
        .first()
        .filter(order -> order.inTurn().contains(device))
        .map(order -> order.activate(device))
        .orElse(completedFuture(null));
  }

  private void show(List<Snapshot> connected) {
    List<Address> inTurn = devices.first().map(AudioDevices::inTurn).orElse(List.of());
    List<Snapshot> before = routes;
    Optional<Address> wasActive = active().map(Route::device);
    routes =
        connected.stream()
            .sorted(Comparator.comparingInt(route -> inTurn.indexOf(route.device())))
            .toList();
    if (!routes.equals(before)) {
      watchers.changed();
    }
    Optional<Address> active = active().map(Route::device);
    if (!active.equals(wasActive)) {
      context.emit(
          active
              .map(device -> Event.of("active-device", device))
              .orElse(Event.of("active-device")));
    }
    changed.run();
  }

  private static BluetoothException notConnected(Address device) {
    return new BluetoothException(
        BluetoothException.Reason.NOT_READY, device + " is not connected as an audio sink");
  }
}
