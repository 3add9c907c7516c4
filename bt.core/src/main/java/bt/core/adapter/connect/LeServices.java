package bt.core.adapter.connect;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException.Reason;
import bt.api.le.AdvertisingData;
import bt.core.adapter.controller.Stack;
import bt.core.device.RemoteDevice;
import bt.core.profile.ProfileRun;
import bt.core.runtime.Futures;
import bt.core.sdp.SdpClient;
import java.time.Duration;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds out which services a device offers over LE, as SDP does for Classic. */
record LeServices(Stack stack) {
  private static final Duration DISCOVERY_LIMIT = Duration.ofSeconds(30);

  /** Without asking: what it advertises, what it had last time, and what it lists in SDP. */
  Set<UUID> known(Address address) {
    RemoteDevice device = stack.controller.device(address);
    return union(advertised(address), union(device.leServices(), device.snapshot().uuids()));
  }

  /** Asks the device through the LE profiles, and stores the answer with what it advertises. */
  CompletableFuture<Set<UUID>> discover(Address address) {
    return stack
        .thread
        .deadline(askProfiles(address), DISCOVERY_LIMIT, "its services")
        .handle(
            (told, unanswered) -> {
              RemoteDevice device = stack.controller.device(address);
              Set<UUID> found =
                  union(unanswered == null ? told : device.leServices(), advertised(address));
              device.setLeServices(
                  found.stream().limit(SdpClient.CLASS_LIMIT).collect(Collectors.toSet()));
              return known(address);
            });
  }

  /** The first that can find them out is believed. */
  private CompletableFuture<Set<UUID>> askProfiles(Address address) {
    CompletableFuture<Set<UUID>> found = Futures.failed(Reason.NOT_READY, "no profile can tell");
    for (ProfileRun run : stack.profiles.running()) {
      if (run.bearer() == Bearer.LE) {
        found =
            found.exceptionallyCompose(
                unanswered -> run.ask(profile -> profile.discoverServices(address)));
      }
    }
    return found;
  }

  private Set<UUID> advertised(Address address) {
    AdvertisingData data = stack.le.advertisedBy(address).orElse(AdvertisingData.EMPTY);
    return union(data.services(), data.serviceData().keySet());
  }

  private static Set<UUID> union(Set<UUID> one, Set<UUID> other) {
    return Stream.concat(one.stream(), other.stream()).collect(Collectors.toUnmodifiableSet());
  }
}
