package bt.profile.avrcp.session;

import bt.api.Address;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Device;
import bt.api.profile.ProfileContext;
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

  private final ProfileContext context;
  private final Consumer<Address> overdue;
  private final Map<Address, Set<String>> profiles = new HashMap<>();
  private final Map<Address, Registration> waits = new HashMap<>();

  AudioWatch(ProfileContext context, Consumer<Address> overdue) {
    this.context = context;
    this.overdue = overdue;
    context.publish(
        AdapterListener.class,
        new AdapterListener() {
          @Override
          public void deviceChanged(Adapter adapter, Device device) {
            context.execute(() -> update(device));
          }
        });
    context.adapter().devices().forEach(this::update);
  }

  boolean isConnected(Address device) {
    return profiles.containsKey(device);
  }

  boolean playsOurAudio(Address device) {
    return profiles.getOrDefault(device, Set.of()).contains(SOURCE);
  }

  void cancelWait(Address device) {
    Registration wait = waits.remove(device);
    if (wait != null) {
      wait.close();
    }
  }

  private void update(Device device) {
    Address address = device.address();
    Set<String> connected = device.connectedProfiles();
    if (!connected.contains(SOURCE) && !connected.contains(SINK)) {
      profiles.remove(address);
      cancelWait(address);
    } else if (profiles.put(address, connected) == null) {
      waits.put(address, context.scheduler().schedule(GRACE, () -> overdue.accept(address)));
    }
  }
}
