package bt.core.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.core.runtime.Gate;
import bt.core.runtime.StackThread;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Profiles that run on one thread and may share protocol objects. Most families have one member. A
 * family that is to succeed another begins dormant: nothing that it does takes effect, and it gets
 * no callback, until it is woken.
 */
final class Family {
  private static final Logger LOG = System.getLogger(Family.class.getName());

  /** A profile or a shared object, under the key by which its successor is found. */
  static final class Part {
    final String key;
    final Scope scope;
    final Set<Scope> users = new HashSet<>();
    volatile @Nullable RunningProfile object;

    Part(String key, Scope scope) {
      this.key = key;
      this.scope = scope;
    }

    RunningProfile started() {
      return Objects.requireNonNull(object, "it has not started");
    }
  }

  final String name;
  final ProfileThread thread;
  final Lender lender;
  final Budget budget = new Budget();
  final Gate toStack;
  final Gate toThread;

  /** Changed on the stack thread. */
  private final Set<ProfileRun> members = new CopyOnWriteArraySet<>();

  /** The symbolic name of its members' bundle. */
  volatile String bundle = "";

  /** Changed on the family's thread; the stack thread reads it to abandon it. */
  private final Map<Class<?>, Part> shared = new ConcurrentHashMap<>();

  private volatile Set<Scope> predecessors;
  private boolean ended;

  /** Dormant if it has predecessors, even none that still holds anything. */
  Family(
      String name, Lender lender, Supplier<Duration> hangLimit, Optional<Set<Scope>> predecessors) {
    this.name = name;
    this.lender = lender;
    this.predecessors = predecessors.orElse(Set.of());
    this.thread = new ProfileThread(name, stack(), hangLimit, this::abandon);
    this.toStack = new Gate(stack(), predecessors.isPresent());
    this.toThread = new Gate(thread::post, predecessors.isPresent());
  }

  StackThread stack() {
    return lender.controller().stack();
  }

  boolean isDormant() {
    return toThread.isShut();
  }

  boolean succeeds(Scope scope) {
    return predecessors.contains(scope);
  }

  /**
   * On the stack thread: does at once all that it asked of the stack, then begins its callbacks.
   */
  void wake() {
    predecessors = Set.of();
    toStack.open(Runnable::run);
    toThread.open(thread::post);
  }

  /** Whether its last member has gone, and its thread with it. */
  boolean hasEnded() {
    return ended;
  }

  List<ProfileRun> members() {
    return List.copyOf(members);
  }

  /** The shared objects, then the given members. */
  List<Part> parts(List<ProfileRun> runs) {
    return Stream.concat(shared.values().stream(), runs.stream().map(run -> run.part)).toList();
  }

  void join(ProfileRun member) {
    bundle = member.offer.bundle();
    lender.admission().note(member.offer);
    members.add(member);
  }

  /** The profile that has the scope or, for a shared object's, all members. */
  List<ProfileRun> rolesOf(Scope scope) {
    List<ProfileRun> own =
        members.stream().filter(member -> member.part.scope.equals(scope)).toList();
    return own.isEmpty() ? members() : own;
  }

  void left(ProfileRun member) {
    if (members.remove(member) && members.isEmpty()) {
      ended = true;
      thread.end();
    }
  }

  /** Fails all members without their help, because the thread cannot be had. */
  void abandon(String reason) {
    ended = true;
    shared.values().forEach(part -> part.scope.abandon());
    members().forEach(member -> member.abandon(reason));
  }

  /** On the family's thread. */
  <T extends RunningProfile> T share(Scope user, Class<T> type, Function<ProfileContext, T> start) {
    Part known = shared.get(type);
    Part part =
        known != null ? known : new Part(type.getName(), new Scope(name, this, this::failAll));
    part.users.add(user);
    if (known == null) {
      shared.put(type, part);
      part.object = start.apply(new ScopedContext(part.scope));
    }
    return type.cast(part.started());
  }

  /** On the family's thread: makes the last call, closes the scope, and stops what only it used. */
  void finish(Part part) {
    // A successor that never woke must leave alone what its predecessor still uses.
    lastCall(part, isDormant() ? RunningProfile::retire : RunningProfile::stop);
    part.scope.close();
    for (Map.Entry<Class<?>, Part> each : List.copyOf(shared.entrySet())) {
      if (each.getValue().users.remove(part.scope) && each.getValue().users.isEmpty()) {
        finish(each.getValue());
        shared.remove(each.getKey());
      }
    }
  }

  /** On the family's thread. */
  static void lastCall(Part part, Consumer<RunningProfile> call) {
    part.scope.mute();
    try {
      Optional.ofNullable(part.object).ifPresent(call);
    } catch (RuntimeException | Error e) {
      LOG.log(Level.WARNING, "profile " + part.scope.name + " failed as it stopped", e);
    }
  }

  void settingsChanged() {
    shared
        .values()
        .forEach(
            part ->
                part.scope.toProfile(
                    () ->
                        Optional.ofNullable(part.object)
                            .ifPresent(RunningProfile::settingsChanged)));
  }

  /** The state of each shared object, by the name of its class. */
  Map<String, CompletableFuture<Map<String, Object>>> dumps() {
    Map<String, CompletableFuture<Map<String, Object>>> dumps = new TreeMap<>();
    shared.forEach(
        (type, part) ->
            dumps.put(
                name + "/" + type.getSimpleName(),
                part.scope.calls.submit(() -> completedFuture(part.started().dump()))));
    return dumps;
  }

  private void failAll(String reason) {
    members().forEach(member -> member.fail(reason));
  }
}
