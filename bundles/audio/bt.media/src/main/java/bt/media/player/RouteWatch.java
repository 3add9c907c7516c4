package bt.media.player;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Adapter;
import bt.api.adapter.Device;
import bt.api.audio.AudioOutput;
import bt.api.command.Invocation;
import bt.media.Words;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Follows the route to the audio device, and gives up when it stays away. */
final class RouteWatch {
  /** Time for a device to finish connecting, or for the profile's bundle to be updated. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Invocation invocation;
  private final LongSupplier nanos;
  private @Nullable Address device;
  private long lastSeen;

  RouteWatch(Invocation invocation, LongSupplier nanos) {
    this.invocation = invocation;
    this.nanos = nanos;
    lastSeen = nanos.getAsLong();
  }

  /** The route, or empty while there is hope of one. */
  Optional<AudioOutput.Route> route() {
    List<AudioOutput> outputs = invocation.services(AudioOutput.class);
    Optional<AudioOutput.Route> route =
        outputs.stream().flatMap(output -> output.active().stream()).findFirst();
    long now = nanos.getAsLong();
    if (route.isPresent()) {
      device = route.get().device();
      lastSeen = now;
      return route;
    }
    Adapter adapter = invocation.adapter();
    if (device != null && !adapter.device(device).map(Device::isConnected).orElse(false)) {
      throw new BluetoothException(
          Reason.DISCONNECTED, "cannot play: " + Words.device(adapter, device) + " disconnected");
    }
    if (now - lastSeen > PATIENCE.toNanos()) {
      throw absence(adapter, outputs).during("play");
    }
    return route;
  }

  private BluetoothException absence(Adapter adapter, List<AudioOutput> outputs) {
    if (outputs.isEmpty()) {
      return Words.notRunning(adapter, "a2dp-source");
    }
    return new BluetoothException(
        Reason.NOT_READY,
        device == null
            ? "no audio device is connected; connect one with 'bt connect ADDR'"
            : Words.device(adapter, device) + " closed its audio connection");
  }
}
