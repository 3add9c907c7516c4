package bt.core.adapter;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Caller;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.adapter.Right;
import bt.api.profile.RunningProfile;
import bt.core.device.ControllerInfo;
import bt.core.device.Policies;
import bt.core.device.RemoteDevice;
import bt.core.link.Link;
import bt.core.profile.ProfileRun;
import bt.core.profile.ProfileSupervisor;
import bt.core.runtime.Futures;
import bt.core.runtime.Turns;
import bt.hci.packet.Status;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Connects and disconnects devices, across links and profiles. On the stack thread. */
final class Connections {
  static final Duration CONNECT_LIMIT = Duration.ofSeconds(30);
  static final Duration DISCONNECT_LIMIT = Duration.ofMillis(1500);

  private static final Logger LOG = System.getLogger(Connections.class.getName());

  /** The requests to connect one device. */
  private static final class Line {
    final Turns turns;
    int disconnects;

    Line(Turns turns) {
      this.turns = turns;
    }
  }

  private final Stack stack;
  private final ProfileSupervisor profiles;

  /** A user's request may meet the adapter's own try, so each device's take turns. */
  private final Map<Address, Line> connecting = new HashMap<>();

  /** The link over which one of the requests in {@link #connecting} has read the services. */
  private final Map<Address, Link> searched = new HashMap<>();

  Connections(Stack stack, ProfileSupervisor profiles) {
    this.stack = stack;
    this.profiles = profiles;
  }

  /** LE for a device that has been met on LE alone, or if there is nothing else. */
  Bearer bearerOf(Address address) {
    Set<Bearer> met = device(address).snapshot().bearers();
    ControllerInfo info = stack.controller.info();
    boolean leAlone =
        !met.contains(Bearer.CLASSIC) && (met.contains(Bearer.LE) || stack.le.hasHeard(address));
    return (leAlone && info.has(Bearer.LE)) || !info.has(Bearer.CLASSIC)
        ? Bearer.LE
        : Bearer.CLASSIC;
  }

  boolean isConnecting(Address address) {
    return connecting.containsKey(address);
  }

  /** Connects every profile that the two share. */
  CompletableFuture<Void> connect(Address address, Caller caller) {
    return inTurn(
        address,
        () -> connect(address, profiles.running(), () -> caller.require(Right.ADMINISTER)));
  }

  CompletableFuture<Void> connect(Address address, String profile, Caller caller) {
    return inTurn(
        address,
        () -> {
          ProfileRun run = running(profile);
          Optional<BluetoothException> refusal = run.refusal(address);
          return refusal.isPresent()
              ? failedFuture(refusal.get())
              : connect(address, List.of(run), () -> caller.require(Right.ADMINISTER));
        });
  }

  /** Connects the profiles that may connect by themselves, and never pairs. */
  CompletableFuture<Void> reconnect(Address address) {
    return inTurn(
        address,
        () -> {
          Device device = device(address).snapshot();
          List<ProfileRun> runs =
              profiles.running().stream()
                  .filter(
                      run ->
                          run.bearer() == Bearer.CLASSIC
                              && device.policy(run.name()) == ConnectionPolicy.AUTO_CONNECT)
                  .toList();
          return runs.isEmpty()
              ? Futures.done()
              : connect(
                  address,
                  runs,
                  () -> {
                    throw new BluetoothException(Reason.REFUSED, "it is not bonded");
                  });
        });
  }

  CompletableFuture<Void> disconnect(Address given) {
    Address address = device(given).address();
    Optional.ofNullable(connecting.get(address)).ifPresent(line -> line.disconnects++);
    stack.pager.cancel(address, overruled());
    stack.le.cancel(address, overruled());
    return leave(address, profiles.running())
        .thenCompose(
            unused ->
                stack.disconnect(
                    link -> link.address().equals(address), Status.REMOTE_USER_TERMINATED));
  }

  CompletableFuture<Void> disconnect(Address address, String profile) {
    return leave(device(address).address(), List.of(running(profile)));
  }

  /** Ends what the device's policies forbid now, and did not before. */
  CompletableFuture<Void> enforcePolicies(Device before) {
    Device now = device(before.address()).snapshot();
    stack.le.update();
    if (Policies.forbidAll(now)) {
      return disconnect(now.address());
    }
    List<ProfileRun> changed =
        profiles.running().stream()
            .filter(run -> isForbidden(before, run) != isForbidden(now, run))
            .toList();
    List<ProfileRun> forbidden = changed.stream().filter(run -> isForbidden(now, run)).toList();
    // A fixed channel opens only with its link.
    boolean renewLe = changed.stream().anyMatch(run -> run.bearer() == Bearer.LE);
    return leave(now.address(), forbidden)
        .thenCompose(
            unused -> {
              forbidden.forEach(run -> run.closeForbiddenChannels(now.address()));
              return stack.disconnect(
                  link ->
                      renewLe && link.bearer() == Bearer.LE && link.address().equals(now.address()),
                  Status.REMOTE_USER_TERMINATED);
            });
  }

  private static BluetoothException overruled() {
    return new BluetoothException(Reason.NOT_READY, "a later request disconnected it");
  }

  private static boolean isForbidden(Device device, ProfileRun run) {
    return device.policy(run.name()) == ConnectionPolicy.FORBIDDEN;
  }

  private ProfileRun running(String profile) {
    return profiles.running().stream()
        .filter(run -> run.name().equalsIgnoreCase(profile))
        .findAny()
        .orElseThrow(
            () ->
                new BluetoothException(
                    Reason.NOT_READY, "no profile named '" + profile + "' is running"));
  }

  private RemoteDevice device(Address address) {
    return stack.controller.devices().get(address);
  }

  private CompletableFuture<Void> inTurn(Address address, Supplier<CompletableFuture<Void>> work) {
    Line line =
        connecting.computeIfAbsent(
            address, unused -> new Line(new Turns(stack.controller.stack())));
    int disconnects = line.disconnects;
    return Futures.tidied(
        line.turns.take(
            () -> line.disconnects == disconnects ? work.get() : failedFuture(overruled())),
        () ->
            stack
                .controller
                .stack()
                .execute(
                    () -> {
                      if (line.turns.isIdle()) {
                        connecting.remove(address, line);
                        searched.remove(address);
                      }
                    }));
  }

  private CompletableFuture<Void> connect(
      Address address, List<ProfileRun> runs, Runnable checkMayPair) {
    CompletableFuture<Void> secured;
    if (device(address).linkKey().isPresent()) {
      secured = stack.pager.connect(address).thenCompose(stack.security::secure);
    } else {
      checkMayPair.run();
      secured = stack.pairings.bond(address, Bearer.CLASSIC);
    }
    return secured
        .thenCompose(unused -> servicesOf(address))
        .thenCompose(services -> connectProfiles(address, runs, services));
  }

  /**
   * A request that waited behind another, as an update's does behind the adapter's own, takes that
   * one's answer. Profiles that are connected need nothing, so the device is called only once.
   */
  private CompletableFuture<Set<UUID>> servicesOf(Address address) {
    Optional<Link> link = stack.links.find(address, Bearer.CLASSIC);
    if (link.isPresent() && link.get().equals(searched.get(address))) {
      return completedFuture(device(address).snapshot().uuids());
    }
    return stack
        .sdp
        .refreshUuids(address)
        .thenApply(
            services -> {
              link.ifPresent(over -> searched.put(address, over));
              return services;
            });
  }

  /** One at a time, as phones do: car kits are known to choke on channels that open together. */
  private CompletableFuture<Void> connectProfiles(
      Address address, List<ProfileRun> runs, Set<UUID> services) {
    List<String> connected = new ArrayList<>();
    Map<String, BluetoothException> failures = new LinkedHashMap<>();
    return Futures.inOrder(
            runs,
            run ->
                connectProfile(run, address, services)
                    .handle(
                        (applied, failure) -> {
                          if (failure != null) {
                            failures.put(run.name(), BluetoothException.from(failure));
                          } else if (applied) {
                            connected.add(run.name());
                          }
                          return run;
                        }))
        .thenRun(
            () -> {
              if (connected.isEmpty()) {
                throw failures.isEmpty() ? lacksServices(runs) : joined(failures);
              }
              stack.controller.events().accept(outcome(address, connected, failures));
              failures.forEach(
                  (name, cause) ->
                      LOG.log(
                          device(address).snapshot().policy(name) == ConnectionPolicy.FORBIDDEN
                              ? Level.DEBUG
                              : Level.WARNING,
                          address + " is connected without " + name + ": " + cause.getMessage()));
            });
  }

  private static Event outcome(
      Address address, List<String> connected, Map<String, BluetoothException> failures) {
    return Event.of("connected", address)
        .with("profiles", List.copyOf(connected))
        .with(
            "left_out",
            failures.entrySet().stream()
                .map(failure -> failure.getKey() + ": " + failure.getValue().getMessage())
                .toList());
  }

  private static BluetoothException lacksServices(List<ProfileRun> runs) {
    return new BluetoothException(
        Reason.UNSUPPORTED,
        "it offers nothing that "
            + (runs.size() == 1 ? runs.get(0).name() : "a running profile")
            + " can connect to");
  }

  private static BluetoothException joined(Map<String, BluetoothException> failures) {
    List<Reason> reasons =
        failures.values().stream().map(BluetoothException::reason).distinct().toList();
    Map<String, String> namesByCause = new LinkedHashMap<>();
    failures.forEach(
        (name, cause) ->
            namesByCause.merge(
                String.valueOf(cause.getMessage()), name, (one, other) -> one + ", " + other));
    return new BluetoothException(
        reasons.size() == 1 ? reasons.get(0) : Reason.FAILED,
        namesByCause.entrySet().stream()
            .map(entry -> entry.getValue() + ": " + entry.getKey())
            .collect(Collectors.joining("; ")));
  }

  /** Gives false if the profile does not apply to the device. */
  private CompletableFuture<Boolean> connectProfile(
      ProfileRun run, Address address, Set<UUID> services) {
    if (stack.links.find(address, Bearer.CLASSIC).isEmpty()) {
      return Futures.failed(Reason.DISCONNECTED, "the link has ended");
    }
    return run.ask(profile -> completedFuture(profile.connectsTo(services)))
        .thenCompose(
            applies -> {
              if (!applies) {
                return completedFuture(false);
              }
              Optional<BluetoothException> refusal = run.refusal(address);
              return refusal.isPresent()
                  ? failedFuture(refusal.get())
                  : showing(
                          ConnectionState.CONNECTING,
                          run,
                          address,
                          CONNECT_LIMIT,
                          profile -> profile.connect(address))
                      .thenApply(unused -> true);
            });
  }

  private CompletableFuture<Void> leave(Address address, List<ProfileRun> runs) {
    return Futures.settled(
        Futures.all(
            runs.stream()
                .map(
                    run ->
                        showing(
                            ConnectionState.DISCONNECTING,
                            run,
                            address,
                            DISCONNECT_LIMIT,
                            profile -> profile.disconnect(address)))));
  }

  /** Asks the profile, and shows the device in a state between two others meanwhile. */
  private CompletableFuture<Void> showing(
      ConnectionState state,
      ProfileRun run,
      Address address,
      Duration limit,
      Function<RunningProfile, CompletableFuture<Void>> request) {
    Registration shown = device(address).show(run.name(), state);
    String awaited =
        state == ConnectionState.CONNECTING
            ? "the profile to connect"
            : "the profile to disconnect";
    return Futures.tidied(
        stack.controller.stack().deadline(run.ask(request), limit, awaited), shown::close);
  }
}
