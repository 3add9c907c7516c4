package bt.core.adapter.connect;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.core.adapter.controller.Stack;
import bt.core.profile.ProfileRun;
import bt.core.runtime.Futures;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** One request to connect a device: the profiles that it may ask, and how each has fared. */
final class ConnectRequest {
  private static final Duration LIMIT = Duration.ofSeconds(30);
  private static final Logger LOG = System.getLogger(ConnectRequest.class.getName());

  final Address address;

  private final Stack stack;
  private final List<ProfileRun> runs;
  private final Set<String> connected = new LinkedHashSet<>();

  /** By profile or, where no profile could be asked, by the bearer's name. */
  private final Map<String, BluetoothException> failures = new LinkedHashMap<>();

  private boolean overruled;

  ConnectRequest(Stack stack, Address address, List<ProfileRun> runs) {
    this.stack = stack;
    this.address = address;
    this.runs = runs;
  }

  static BluetoothException overruled() {
    return new BluetoothException(Reason.NOT_READY, "a later request disconnected it");
  }

  void overrule() {
    overruled = true;
  }

  /** Does one bearer's part. If that fails, the other may still succeed. */
  CompletableFuture<Void> tryBearer(Bearer bearer, Supplier<CompletableFuture<Void>> work) {
    return noting(
        bearer == Bearer.LE ? "LE" : "Classic", overruled ? Futures.done() : Futures.attempt(work));
  }

  List<ProfileRun> runsOn(Bearer bearer) {
    return runs.stream().filter(run -> run.connectsOver(bearer)).toList();
  }

  /** Whether an LE profile connects to a device with these services. */
  CompletableFuture<Boolean> appliesOverLe(Set<UUID> services) {
    return runsOn(Bearer.LE).stream()
        .map(run -> applies(run, services).exceptionally(failure -> false))
        .reduce(completedFuture(false), (one, other) -> one.thenCombine(other, Boolean::logicalOr));
  }

  /** One at a time, as phones do: car kits are known to choke on channels that open together. */
  CompletableFuture<Void> connectProfiles(Bearer bearer, Set<UUID> services) {
    return Futures.inOrder(runsOn(bearer), run -> noting(run.name(), offer(run, services)));
  }

  /**
   * Announces the outcome, or throws it.
   *
   * @param linkWillDo whether it is a success that no profile applied
   */
  void finish(boolean linkWillDo) {
    if (overruled) {
      throw overruled();
    }
    if (connected.isEmpty() && !(linkWillDo && failures.isEmpty())) {
      throw failures.isEmpty() ? lacksServices() : joinedFailures();
    }
    List<String> leftOut = new ArrayList<>();
    for (var failure : failures.entrySet()) {
      String line = failure.getKey() + ": " + failure.getValue().getMessage();
      leftOut.add(line);
      Device device = stack.controller.device(address).snapshot();
      boolean asWanted = device.policy(failure.getKey()) == ConnectionPolicy.FORBIDDEN;
      LOG.log(asWanted ? Level.DEBUG : Level.WARNING, address + " is connected without " + line);
    }
    Event event = Event.of("connected", address).with("profiles", List.copyOf(connected));
    stack.controller.events().accept(event.with("left_out", List.copyOf(leftOut)));
  }

  private CompletableFuture<Void> noting(String name, CompletableFuture<Void> work) {
    failures.remove(name);
    return work.exceptionallyCompose(
        failure -> {
          failures.put(name, BluetoothException.from(failure));
          return Futures.done();
        });
  }

  private CompletableFuture<Void> offer(ProfileRun run, Set<UUID> services) {
    // A profile that paired may have revealed the identity behind a private address.
    Address device = stack.controller.device(address).address();
    if (stack.links.find(device, run.bearer()).isEmpty()) {
      return Futures.failed(Reason.DISCONNECTED, "the link has ended");
    }
    return applies(run, services)
        .thenCompose(applies -> applies && !overruled ? connect(run, device) : Futures.done());
  }

  private CompletableFuture<Void> connect(ProfileRun run, Address device) {
    Optional<BluetoothException> refusal = run.refusal(device);
    if (refusal.isPresent()) {
      return failedFuture(refusal.get());
    }
    Registration shown =
        stack.controller.device(device).show(run.name(), ConnectionState.CONNECTING);
    CompletableFuture<Void> asked = run.ask(profile -> profile.connect(device));
    return Futures.tidied(
            stack.thread.deadline(asked, LIMIT, "the profile to connect"), shown::close)
        .thenRun(() -> connected.add(run.name()));
  }

  private static CompletableFuture<Boolean> applies(ProfileRun run, Set<UUID> services) {
    return run.ask(profile -> completedFuture(profile.connectsTo(services)));
  }

  private BluetoothException lacksServices() {
    String who = runs.size() == 1 ? runs.get(0).name() : "a running profile";
    return new BluetoothException(
        Reason.UNSUPPORTED, "it offers nothing that " + who + " can connect to");
  }

  private BluetoothException joinedFailures() {
    if (failures.size() == 1 && runs.stream().noneMatch(run -> failures.containsKey(run.name()))) {
      return failures.values().iterator().next();
    }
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
}
