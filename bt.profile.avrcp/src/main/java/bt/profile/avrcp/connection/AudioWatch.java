package bt.profile.avrcp.connection;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Device;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Knows whose audio is connected, and says when such a device has had its time to open AVRCP. */
final class AudioWatch {
  /** Devices that open the channel themselves do so within this time of the audio. */
  private static final Duration GRACE = Duration.ofSeconds(2);

  private static final String SOURCE = "a2dp-source";
  private static final String SINK = "a2dp-sink";

  /** The devices whose audio is connected, each with whether we are its source. */
  private final @Kept Map<Address, Boolean> devices = new HashMap<>();

  private final @Kept KeptMap<Address, Alarm> waits;

  AudioWatch(ProfileContext context, Consumer<Address> overdue) {
    this.waits =
        new KeptMap<>(device -> new Alarm(context.scheduler(), () -> overdue.accept(device)));
    context.publish(
        AdapterListener.class,
        new AdapterListener() {
          @Override
          public void deviceChanged(Adapter adapter, Device device) {
            context.execute(() -> update(device));
          }
        });
    // Later, so that a device whose wait has ended gets no new one from an update.
    context.execute(() -> context.adapter().devices().forEach(this::update));
  }

  boolean isConnected(Address device) {
    return devices.containsKey(device);
  }

  boolean playsOurAudio(Address device) {
    return devices.getOrDefault(device, false);
  }

  void cancelWait(Address device) {
    Alarm wait = waits.remove(device);
    if (wait != null) {
      wait.cancel();
    }
  }

  private void update(Device device) {
    Address address = device.address();
    Set<String> connected = device.connectedProfiles();
    if (!connected.contains(SOURCE) && !connected.contains(SINK)) {
      devices.remove(address);
      cancelWait(address);
    } else if (devices.put(address, connected.contains(SOURCE)) == null) {
      waits.obtain(address).set(GRACE);
    }
  }
}
