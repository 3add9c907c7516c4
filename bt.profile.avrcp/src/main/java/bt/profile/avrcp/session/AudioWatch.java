package bt.profile.avrcp.session;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Device;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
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

  /** The devices whose audio is connected, each with whether we are its source. */
  private final Map<Address, Boolean> devices = new HashMap<>();

  private final Map<Address, Countdown> waits = new HashMap<>();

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
    updateAll();
  }

  boolean isConnected(Address device) {
    return devices.containsKey(device);
  }

  boolean playsOurAudio(Address device) {
    return devices.getOrDefault(device, false);
  }

  void cancelWait(Address device) {
    Countdown wait = waits.remove(device);
    if (wait != null) {
      wait.cancel();
    }
  }

  void save(ByteWriter out) {
    out.u16(devices.size());
    devices.forEach(
        (device, isOurs) -> {
          Saved.flag(out.address(device), isOurs);
          waitFor(device).save(out);
        });
  }

  /** A device that has closed its channel must not get a new wait from the update. */
  void restore(ByteReader in) {
    waits.values().forEach(Countdown::cancel);
    waits.clear();
    devices.clear();
    for (int left = in.u16(); left > 0; left--) {
      Address device = in.address();
      devices.put(device, Saved.flag(in));
      waitFor(device).restore(in);
    }
    // Neither version's listener hears what changes in between.
    context.execute(this::updateAll);
  }

  private Countdown waitFor(Address device) {
    return waits.computeIfAbsent(
        device, key -> new Countdown(context.scheduler(), () -> overdue.accept(device)));
  }

  private void updateAll() {
    context.adapter().devices().forEach(this::update);
  }

  private void update(Device device) {
    Address address = device.address();
    Set<String> connected = device.connectedProfiles();
    if (!connected.contains(SOURCE) && !connected.contains(SINK)) {
      devices.remove(address);
      cancelWait(address);
    } else if (devices.put(address, connected.contains(SOURCE)) == null) {
      waitFor(address).start(GRACE);
    }
  }
}
