package bt.core.adapter;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.core.device.RemoteDevice;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.profile.ProfileRun;
import bt.core.profile.ProfileSupervisor;
import bt.core.runtime.Futures;
import bt.hci.packet.Status;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Pairing, connecting and their opposites, across links and profiles. On the stack thread. */
record DeviceRequests(Stack stack, ProfileSupervisor profiles) {
  static final Duration CONNECT_LIMIT = Duration.ofSeconds(30);
  static final Duration DISCONNECT_LIMIT = Duration.ofMillis(1500);

  private static final Logger LOG = System.getLogger(DeviceRequests.class.getName());

  /** LE for a device that has been met on LE alone, or if there is nothing else. */
  Bearer bearerOf(Address address) {
    Set<Bearer> met = controller().devices().get(address).snapshot().bearers();
    boolean leAlone =
        !met.contains(Bearer.CLASSIC) && (met.contains(Bearer.LE) || stack.le.hasHeard(address));
    return (leAlone && controller().info().has(Bearer.LE))
            || !controller().info().has(Bearer.CLASSIC)
        ? Bearer.LE
        : Bearer.CLASSIC;
  }

  CompletableFuture<Void> pair(Address given, Bearer bearer) {
    RemoteDevice device = controller().devices().get(given);
    Address address = device.address();
    if (device.snapshot().bonds().contains(bearer)) {
      return controller().stack().adopt(device.document().sync());
    }
    if (bearer == Bearer.LE) {
      return controller()
          .policy()
          .inviting(address, Bearer.LE, () -> stack.le.over(address, stack.smp::bond));
    }
    return bond(address).thenCompose(unused -> Futures.settled(stack.sdp.refreshUuids(address)));
  }

  CompletableFuture<Void> connect(Address address) {
    if (bearerOf(address) == Bearer.LE) {
      // The use is never closed: it ends with the link.
      return stack.le.connect(address).thenAccept(Link::use);
    }
    boolean bonded = controller().devices().get(address).linkKey().isPresent();
    return (bonded
            ? stack.pager.connect(address).thenCompose(stack.security::secure)
            : bond(address))
        .thenCompose(unused -> stack.sdp.refreshUuids(address))
        .thenCompose(services -> connectProfiles(address, services));
  }

  CompletableFuture<Void> disconnect(Address given) {
    Address address = controller().devices().identityOf(given);
    Stream<CompletableFuture<Void>> leaving =
        profiles.running().stream().map(run -> run.ask(profile -> profile.disconnect(address)));
    return Futures.settled(
            controller()
                .stack()
                .deadline(Futures.all(leaving), DISCONNECT_LIMIT, "the profiles to disconnect"))
        .thenCompose(
            unused ->
                stack.disconnect(
                    link -> link.address().equals(address), Status.REMOTE_USER_TERMINATED));
  }

  private Controller controller() {
    return stack.controller;
  }

  private CompletableFuture<Void> bond(Address address) {
    return controller()
        .policy()
        .inviting(
            address,
            Bearer.CLASSIC,
            () -> stack.pager.connect(address).thenCompose(this::bondOver));
  }

  /** After a wrong PIN, only the end of the link tells the device that the pairing is over. */
  private CompletableFuture<Void> bondOver(Link link) {
    CompletableFuture<Void> bonded = stack.security.bond(link);
    Futures.onFailure(
        bonded,
        cause ->
            controller()
                .stack()
                .execute(
                    () -> {
                      if (!link.isEncrypted()) {
                        stack.links.disconnect(link, Status.AUTHENTICATION_FAILURE);
                      }
                    }));
    return bonded;
  }

  /** One at a time, as phones do: car kits are known to choke on channels that open together. */
  private CompletableFuture<Void> connectProfiles(Address address, Set<UUID> services) {
    List<String> connected = new ArrayList<>();
    List<String> failures = new ArrayList<>();
    CompletableFuture<Void> chain = Futures.done();
    for (ProfileRun run : profiles.running()) {
      chain =
          chain
              .thenCompose(unused -> connectProfile(run, address, services))
              .thenAccept(
                  applied -> {
                    if (applied) {
                      connected.add(run.name());
                    }
                  })
              .whenComplete(
                  (value, failure) -> {
                    if (failure != null) {
                      failures.add(
                          run.name() + ": " + BluetoothException.from(failure).getMessage());
                    }
                  });
      chain = Futures.settled(chain);
    }
    return chain.thenRun(
        () -> {
          if (connected.isEmpty()) {
            throw failures.isEmpty()
                ? new BluetoothException(
                    Reason.UNSUPPORTED, "it offers nothing that a running profile can connect to")
                : new BluetoothException(Reason.FAILED, String.join("; ", failures));
          }
          failures.forEach(
              failure -> LOG.log(Level.WARNING, address + " is connected without " + failure));
        });
  }

  /** Gives false if the profile does not apply to the device. */
  private CompletableFuture<Boolean> connectProfile(
      ProfileRun run, Address address, Set<UUID> services) {
    if (stack.links.find(address, Bearer.CLASSIC).isEmpty()) {
      return Futures.failed(Reason.DISCONNECTED, "the link has ended");
    }
    CompletableFuture<Boolean> result =
        run.ask(
            profile ->
                profile.connectsTo(services)
                    ? profile.connect(address).thenApply(unused -> true)
                    : completedFuture(false));
    return controller().stack().deadline(result, CONNECT_LIMIT, "the profile to connect");
  }
}
