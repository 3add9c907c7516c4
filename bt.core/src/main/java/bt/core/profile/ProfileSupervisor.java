package bt.core.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Bearer;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.ProfileStatus.State;
import bt.core.profile.ProfileRun.Phase;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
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
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs each profile exactly while it is offered, selected, and its bearer is allowed. Any change
 * leads to {@link #reconcile}, which compares what runs with what should. It belongs to the stack
 * thread.
 */
public final class ProfileSupervisor {
  private static final Logger LOG = System.getLogger(ProfileSupervisor.class.getName());

  private record Failure(ProfileOffer offer, String reason) {}

  private record Waiter(BooleanSupplier condition, CompletableFuture<Void> met) {}

  private final Supplier<Duration> hangLimit;
  private final Consumer<List<ProfileStatus>> statusChanged;
  private final Map<String, ProfileOffer> offers = new TreeMap<>();
  private final Map<String, ProfileRun> runs = new TreeMap<>();
  private final Map<String, Failure> failures = new HashMap<>();
  private final List<Waiter> waiters = new ArrayList<>();
  private final Set<Bearer> allowed = EnumSet.noneOf(Bearer.class);
  private ProfileSelection selection = new ProfileSelection(false, Set.of());
  private @Nullable Lender lender;

  /** The hang limit is read on any thread. */
  public ProfileSupervisor(
      Supplier<Duration> hangLimit, Consumer<List<ProfileStatus>> statusChanged) {
    this.hangLimit = hangLimit;
    this.statusChanged = statusChanged;
  }

  /**
   * Takes the profiles now on offer; of two with one name, the first counts.
   *
   * @return completes when those that are no longer offered have stopped
   */
  public CompletableFuture<Void> offer(List<ProfileOffer> current) {
    offers.clear();
    current.forEach(offer -> offers.putIfAbsent(offer.name(), offer));
    return reconcileUntil(() -> runs.values().stream().allMatch(run -> isOffered(run.offer)));
  }

  /** Takes the settings, new or changed. */
  public void select(ProfileSelection selected) {
    selection = selected;
    running().forEach(ProfileRun::settingsChanged);
    families().forEach(Family::settingsChanged);
    reconcile();
  }

  /** Completes when every profile of the bearer that should run has started or failed. */
  public CompletableFuture<Void> start(Bearer bearer, Lender from) {
    lender = from;
    allowed.add(bearer);
    return reconcileUntil(
        () -> runsOn(bearer).stream().allMatch(run -> run.phase() == Phase.RUNNING));
  }

  /** Completes when no profile of the bearer runs. */
  public CompletableFuture<Void> stop(Bearer bearer) {
    allowed.remove(bearer);
    if (allowed.isEmpty()) {
      lender = null;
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

  /** In the order of their names. */
  public List<ProfileRun> running() {
    return runs.values().stream().filter(run -> run.phase() == Phase.RUNNING).toList();
  }

  /** The state of each running profile and shared object. The futures complete on any thread. */
  public Map<String, CompletableFuture<Map<String, Object>>> dumps() {
    Map<String, CompletableFuture<Map<String, Object>>> dumps = new TreeMap<>();
    running()
        .forEach(run -> dumps.put(run.name(), run.ask(profile -> completedFuture(profile.dump()))));
    families().forEach(family -> dumps.putAll(family.dumps()));
    return dumps;
  }

  private CompletableFuture<Void> reconcileUntil(BooleanSupplier condition) {
    Waiter waiter = new Waiter(condition, new CompletableFuture<>());
    waiters.add(waiter);
    reconcile();
    return waiter.met();
  }

  private void reconcile() {
    for (ProfileRun run : List.copyOf(runs.values())) {
      if (run.phase() == Phase.ENDED) {
        runs.remove(run.name());
        run.failure().ifPresent(reason -> recordFailure(run.offer, reason));
      } else if (!shouldRun(run.offer)) {
        run.stop();
      }
    }
    // A failed profile gets another chance once anything that let it run has changed.
    failures.values().removeIf(failure -> !shouldRun(failure.offer()));
    for (ProfileOffer offer : offers.values()) {
      if (shouldRun(offer)
          && !runs.containsKey(offer.name())
          && !failures.containsKey(offer.name())) {
        runs.put(offer.name(), new ProfileRun(offer, familyOf(offer), this::reconcile));
      }
    }
    statusChanged.accept(statuses());
    List<Waiter> met =
        waiters.stream().filter(waiter -> waiter.condition().getAsBoolean()).toList();
    waiters.removeAll(met);
    met.forEach(waiter -> waiter.met().complete(null));
  }

  private void recordFailure(ProfileOffer offer, String reason) {
    LOG.log(Level.ERROR, "profile " + offer.name() + " failed: " + reason);
    failures.put(offer.name(), new Failure(offer, reason));
  }

  private boolean isOffered(ProfileOffer offer) {
    ProfileOffer current = offers.get(offer.name());
    return current != null && current.serviceId() == offer.serviceId();
  }

  private boolean shouldRun(ProfileOffer offer) {
    return isOffered(offer)
        && selection.includes(offer.name())
        && allowed.contains(offer.bearer())
        && isCarried(offer);
  }

  private boolean isCarried(ProfileOffer offer) {
    return lender == null || lender.controller().info().has(offer.bearer());
  }

  private Family familyOf(ProfileOffer offer) {
    return runs.values().stream()
        .filter(
            run ->
                run.offer.bundleId() == offer.bundleId()
                    && run.offer.family().equals(offer.family())
                    && !run.family.hasEnded())
        .map(run -> run.family)
        .findAny()
        .orElseGet(() -> new Family(offer.family(), Objects.requireNonNull(lender), hangLimit));
  }

  private List<Family> families() {
    return runs.values().stream().map(run -> run.family).distinct().toList();
  }

  private List<ProfileRun> runsOn(Bearer bearer) {
    return runs.values().stream().filter(run -> run.offer.bearer() == bearer).toList();
  }

  private List<ProfileStatus> statuses() {
    return Stream.of(offers.keySet(), selection.names(), runs.keySet())
        .flatMap(Set::stream)
        .distinct()
        .sorted()
        .map(this::statusOf)
        .toList();
  }

  private ProfileStatus statusOf(String name) {
    ProfileRun run = runs.get(name);
    ProfileOffer offer = offers.get(name);
    Failure failure = failures.get(name);
    if (run != null && run.hasStarted()) {
      return new ProfileReport(name, State.RUNNING, Optional.empty());
    } else if (failure != null) {
      return new ProfileReport(name, State.FAILED, Optional.of(failure.reason()));
    } else if (offer == null) {
      return ProfileReport.missing(name);
    }
    String lack =
        "the controller has no " + (offer.bearer() == Bearer.LE ? "LE" : "Classic") + " radio";
    return new ProfileReport(
        name, State.STOPPED, isCarried(offer) ? Optional.empty() : Optional.of(lack));
  }
}
