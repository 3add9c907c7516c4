package bt.core.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.ProfileStatus.State;
import bt.api.profile.ProfileSwaps;
import bt.api.protocol.ChannelProvider;
import bt.core.profile.ProfileRun.Phase;
import bt.core.profile.channel.Channels;
import bt.core.profile.scope.Scope;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import bt.core.runtime.StackThread;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs each profile exactly while it is offered, selected, and its bearer is allowed, and each
 * protocol while a profile stands on it. Any change leads to {@link #reconcile}, which compares
 * what runs with what should. It belongs to the stack thread.
 */
public final class ProfileSupervisor implements Channels.Providers {
  private record Waiter(BooleanSupplier condition, CompletableFuture<Void> met) {}

  private final StackThread stack;
  private final Consumer<List<ProfileStatus>> statusChanged;
  private final Restarts restarts;

  /** The offers that count, which lag behind the registry's during a swap. */
  private final Map<String, ProfileOffer> offers = new TreeMap<>();

  private final Map<String, ProfileRun> runs = new TreeMap<>();
  private final List<Waiter> waiters = new ArrayList<>();
  private final Set<Bearer> allowed = EnumSet.noneOf(Bearer.class);
  private final ProtocolUsers users = new ProtocolUsers();

  /** The calls to other bundles, by the name of the family that makes them in any version. */
  private final Map<String, Callbacks> calls = new HashMap<>();

  private List<ProfileOffer> registered = List.of();
  private ProfileSelection selection = new ProfileSelection(false, Set.of());
  private @Nullable Resources resources;
  private @Nullable Swap swap;

  public ProfileSupervisor(
      StackThread stack, IntSupplier restartLimit, Consumer<List<ProfileStatus>> statusChanged) {
    this.stack = stack;
    this.statusChanged = statusChanged;
    this.restarts = new Restarts(stack, restartLimit, this::reconcile);
  }

  /**
   * Takes the profiles now on offer; of two with one name, the first counts.
   *
   * @return completes when those that are no longer offered have stopped or been parked
   */
  public CompletableFuture<Void> offer(List<ProfileOffer> current) {
    registered = current;
    if (swap == null) {
      takeOffers(Set.of());
    } else {
      offers.values().removeIf(offer -> !isRegistered(offer));
      running().stream().filter(run -> !isRegistered(run.offer)).forEach(swap::park);
    }
    return reconcileUntil(() -> runs.values().stream().allMatch(run -> isRegistered(run.offer)));
  }

  /** Takes the settings, new or changed. */
  public void select(ProfileSelection selected) {
    selection = selected;
    running().forEach(ProfileRun::settingsChanged);
    families().forEach(Family::settingsChanged);
    reconcile();
  }

  /** Completes when every profile of the bearer that should run has started or failed. */
  public CompletableFuture<Void> start(Bearer bearer, Resources from) {
    resources = from;
    allowed.add(bearer);
    return reconcileUntil(
        () -> runsOn(bearer).stream().allMatch(run -> run.phase() == Phase.RUNNING));
  }

  /** Completes when no profile of the bearer runs. */
  public CompletableFuture<Void> stop(Bearer bearer) {
    allowed.remove(bearer);
    if (allowed.isEmpty()) {
      resources = null;
    }
    if (swap != null) {
      swap.drop(bearer::equals, "Bluetooth is turning off");
    }
    return reconcileUntil(() -> runsOn(bearer).isEmpty());
  }

  /** Fails the profiles of the bearer that are still starting or stopping. */
  public void giveUpOnStragglers(Bearer bearer, Duration limit) {
    for (ProfileRun run : runsOn(bearer)) {
      if (run.phase() != Phase.RUNNING) {
        run.family.abandon(
            "it did not %s within %d ms"
                .formatted(run.phase() == Phase.STARTING ? "start" : "stop", limit.toMillis()));
      }
    }
  }

  /** The result's methods are for the stack thread too. */
  public ProfileSwaps.Swap beginSwap() {
    if (swap != null) {
      throw new BluetoothException(Reason.BUSY, "another update is under way");
    }
    swap = new Swap(this, restarts, stack);
    return swap;
  }

  /** The profiles in the order of their names, then the protocols. */
  public List<ProfileRun> running() {
    return runs.values().stream()
        .filter(run -> run.phase() == Phase.RUNNING)
        .sorted(Comparator.comparing(ProfileRun::isProtocol))
        .toList();
  }

  @Override
  public void use(String protocol, Scope user) {
    if (users.add(protocol, user.thread.name)) {
      reconcile();
    }
  }

  @Override
  public CompletableFuture<Channels.Provider> running(String protocol) {
    return reconcileUntil(
            () ->
                !isSwapping(protocol) && (!runs.containsKey(protocol) || run(protocol).isPresent()))
        .thenApply(
            unused -> {
              Family.Part part =
                  run(protocol)
                      .filter(ProfileRun::isProtocol)
                      .orElseThrow(() -> lackOf(protocol))
                      .part;
              return new Channels.Provider(part.scope, (ChannelProvider.Running) part.started());
            });
  }

  /** The state of each running profile and shared object. The futures complete on any thread. */
  public Map<String, CompletableFuture<Map<String, Object>>> dumps() {
    Map<String, CompletableFuture<Map<String, Object>>> dumps = new TreeMap<>();
    running()
        .forEach(run -> dumps.put(run.name(), run.ask(profile -> completedFuture(profile.dump()))));
    families().forEach(family -> dumps.putAll(family.dumps()));
    return dumps;
  }

  /** Lets the registry's offers count, but for these bundles', and gives those that are new. */
  List<ProfileOffer> takeOffers(Set<Long> leaving) {
    List<ProfileOffer> before = List.copyOf(offers.values());
    offers.clear();
    registered.stream()
        .filter(offer -> !leaving.contains(offer.bundleId()))
        .forEach(offer -> offers.putIfAbsent(offer.name(), offer));
    return offers.values().stream()
        .filter(offer -> before.stream().noneMatch(offer::isSameAs))
        .toList();
  }

  /** The offers that should run and do not, by family. */
  Collection<List<ProfileOffer>> successors() {
    return offers.values().stream()
        .filter(this::isWanted)
        .filter(offer -> run(offer.name()).filter(run -> run.offer.isSameAs(offer)).isEmpty())
        .collect(Collectors.groupingBy(ProfileOffer::familyKey))
        .values();
  }

  List<ProfileRun> startDormant(List<ProfileOffer> successors, Set<Scope> predecessors) {
    Family family = newFamily(successors.get(0), Optional.of(predecessors));
    return successors.stream().map(offer -> start(offer, family)).toList();
  }

  /** The run takes the place of any other of its name. */
  void install(ProfileRun woken) {
    Optional.ofNullable(runs.put(woken.name(), woken)).ifPresent(ProfileRun::stop);
  }

  /** The devices of each profile that stands on the protocol of this name, if there is one. */
  Map<String, Set<Address>> peersAbove(String name) {
    Map<String, Set<Address>> peers = new HashMap<>();
    families().forEach(family -> peers.putAll(family.peers()));
    peers.keySet().retainAll(users.of(name));
    return peers;
  }

  /** Completes when no profile is starting or stopping. */
  CompletableFuture<Void> settle() {
    return reconcileUntil(() -> runs.size() == running().size());
  }

  CompletableFuture<Void> endSwap() {
    swap = null;
    return offer(registered);
  }

  private CompletableFuture<Void> reconcileUntil(BooleanSupplier condition) {
    Waiter waiter = new Waiter(condition, new CompletableFuture<>());
    waiters.add(waiter);
    reconcile();
    return waiter.met();
  }

  void reconcile() {
    users.update(runs.values(), swap != null);
    List.copyOf(runs.values()).forEach(this::review);
    // A failed profile gets a fresh chance once anything that let it run has changed.
    restarts.retain(
        this::shouldRun,
        name -> Optional.ofNullable(offers.get(name)).map(this::isWanted).orElse(swap != null));
    for (ProfileOffer offer : offers.values()) {
      if (shouldRun(offer)
          && allowed.contains(offer.bearer())
          && !runs.containsKey(offer.name())
          && !isSwapping(offer.name())
          && restarts.mayStart(offer.name())) {
        runs.put(offer.name(), start(offer, familyOf(offer)));
      }
    }
    statusChanged.accept(
        Stream.of(offers.keySet(), selection.names(), runs.keySet(), swapped())
            .flatMap(Set::stream)
            .distinct()
            .filter(name -> !isProtocol(name))
            .sorted()
            .map(this::statusOf)
            .toList());
    List<Waiter> met =
        waiters.stream().filter(waiter -> waiter.condition().getAsBoolean()).toList();
    waiters.removeAll(met);
    met.forEach(waiter -> waiter.met().complete(null));
  }

  private void review(ProfileRun run) {
    // During a swap, a run that has a rival goes on until the rival has proved itself.
    boolean stays =
        swap != null
            ? isWanted(run.offer) && (isRegistered(run.offer) || isSwapping(run.name()))
            : shouldRun(run.offer);
    if (run.phase() == Phase.ENDED) {
      runs.remove(run.name());
      run.failure().ifPresent(reason -> restarts.failed(run, reason));
    } else if (!stays) {
      run.stop();
    } else if (run.phase() == Phase.RUNNING && !isSwapping(run.name())) {
      restarts.running(run);
    }
  }

  private boolean isRegistered(ProfileOffer offer) {
    return registered.stream().anyMatch(offer::isSameAs);
  }

  private Set<String> swapped() {
    return swap == null ? Set.of() : swap.names();
  }

  private boolean isSwapping(String name) {
    return swapped().contains(name);
  }

  /** A protocol outlasts its users, whose last words it carries. */
  private boolean isWanted(ProfileOffer offer) {
    if (offer.isProtocol()) {
      return !users.of(offer.name()).isEmpty()
          && (swap == null || allowed.contains(offer.bearer()));
    }
    return selection.includes(offer.name()) && allowed.contains(offer.bearer()) && isCarried(offer);
  }

  private boolean shouldRun(ProfileOffer offer) {
    return offer.isSameAs(offers.get(offer.name())) && isWanted(offer);
  }

  private boolean isCarried(ProfileOffer offer) {
    return resources == null || resources.controller().info().has(offer.bearer());
  }

  private Family familyOf(ProfileOffer offer) {
    return runs.values().stream()
        .filter(run -> run.offer.familyKey().equals(offer.familyKey()) && !run.family.hasEnded())
        .map(run -> run.family)
        .findAny()
        .orElseGet(() -> newFamily(offer, Optional.empty()));
  }

  private Family newFamily(ProfileOffer first, Optional<Set<Scope>> predecessors) {
    Counters counters = Objects.requireNonNull(resources).controller().counters();
    Callbacks services =
        calls.computeIfAbsent(first.family(), unused -> new Callbacks(stack.workers(), counters));
    return new Family(first, resources, services, predecessors);
  }

  private ProfileRun start(ProfileOffer offer, Family family) {
    String name = offer.name();
    return new ProfileRun(
        offer, family, () -> offer.isProtocol() ? users.of(name) : List.of(name), this::reconcile);
  }

  /** The running profile of that name. */
  Optional<ProfileRun> run(String name) {
    return Optional.ofNullable(runs.get(name)).filter(run -> run.phase() == Phase.RUNNING);
  }

  /** No setting names a protocol, and no status lists it. */
  private boolean isProtocol(String name) {
    return users.knows(name) || (offers.containsKey(name) && offers.get(name).isProtocol());
  }

  private BluetoothException lackOf(String protocol) {
    if (!offers.containsKey(protocol) && restarts.reason(protocol).isEmpty()) {
      return new BluetoothException(
          Reason.UNSUPPORTED,
          "no bundle provides " + protocol + "; install bt.protocol." + protocol);
    }
    String state = restarts.reason(protocol).map(why -> "failed: " + why).orElse("stopped");
    return new BluetoothException(Reason.NOT_READY, protocol + " has " + state);
  }

  private List<Family> families() {
    return runs.values().stream().map(run -> run.family).distinct().toList();
  }

  private List<ProfileRun> runsOn(Bearer bearer) {
    return runs.values().stream().filter(run -> run.offer.bearer() == bearer).toList();
  }

  private ProfileStatus statusOf(String name) {
    ProfileRun run = runs.get(name);
    ProfileOffer offer = offers.get(name);
    // A profile counts as running until all that it borrowed is back.
    if ((run != null && run.started.isDone()) || isSwapping(name)) {
      Optional<String> lack =
          users
              .under(name)
              .filter(protocol -> !runs.containsKey(protocol) && !isSwapping(protocol))
              .findAny()
              .map(protocol -> lackOf(protocol).getMessage());
      return new ProfileReport(name, State.RUNNING, lack);
    } else if (restarts.reason(name).isPresent()) {
      return new ProfileReport(name, State.FAILED, restarts.reason(name));
    } else if (offer == null) {
      return ProfileReport.missing(name);
    }
    String lack =
        "the controller has no " + (offer.bearer() == Bearer.LE ? "LE" : "Classic") + " radio";
    return new ProfileReport(
        name, State.STOPPED, isCarried(offer) ? Optional.empty() : Optional.of(lack));
  }
}
