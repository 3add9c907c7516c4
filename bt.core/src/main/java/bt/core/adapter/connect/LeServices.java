package bt.core.adapter.connect;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteService;
import bt.api.le.AdvertisingData;
import bt.api.profile.Services;
import bt.core.adapter.controller.Stack;
import bt.core.device.RemoteDevice;
import bt.core.runtime.Futures;
import bt.core.runtime.StackThread;
import bt.core.sdp.SdpClient;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds out which services a device offers over LE, as SDP does for Classic. */
record LeServices(Stack stack, Services<GattClient> gattClients) {
  private static final Duration DISCOVERY_LIMIT = Duration.ofSeconds(30);

  /** Without asking: what it advertises, what it had last time, and what it lists in SDP. */
  Set<UUID> known(Address address) {
    RemoteDevice device = stack.controller.device(address);
    return union(advertised(address), union(device.leServices(), device.snapshot().uuids()));
  }

  /** Asks the device through GATT, if that runs, and stores the answer with what it advertises. */
  CompletableFuture<Set<UUID>> discover(Address address) {
    return stack
        .controller
        .stack()
        .deadline(primaryServices(address), DISCOVERY_LIMIT, "its services")
        .exceptionally(unanswered -> stack.controller.device(address).leServices())
        .thenApply(
            found -> {
              RemoteDevice device = stack.controller.device(address);
              device.setLeServices(
                  union(found, advertised(address)).stream()
                      .limit(SdpClient.CLASS_LIMIT)
                      .collect(Collectors.toSet()));
              return known(address);
            });
  }

  private CompletableFuture<Set<UUID>> primaryServices(Address address) {
    StackThread thread = stack.controller.stack();
    Optional<GattClient> client = gattClients.first();
    if (client.isEmpty()) {
      return Futures.failed(Reason.NOT_READY, "GATT is not running");
    }
    return thread
        .offload(() -> client.get().services(address))
        .thenCompose(thread::adopt)
        .thenApply(
            all ->
                all.stream()
                    .filter(RemoteService::primary)
                    .map(RemoteService::uuid)
                    .collect(Collectors.toSet()));
  }

  private Set<UUID> advertised(Address address) {
    AdvertisingData data = stack.le.advertisedBy(address).orElse(AdvertisingData.EMPTY);
    return union(data.services(), data.serviceData().keySet());
  }

  private static Set<UUID> union(Set<UUID> one, Set<UUID> other) {
    return Stream.concat(one.stream(), other.stream()).collect(Collectors.toUnmodifiableSet());
  }
}
