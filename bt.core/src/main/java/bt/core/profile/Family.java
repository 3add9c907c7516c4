package bt.core.profile;

import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Profiles that run on one thread and may share protocol objects. Most families have one member.
 */
final class Family {
  private static final Logger LOG = System.getLogger(Family.class.getName());

  private record Shared(Scope scope, CompletableFuture<RunningProfile> object, Set<Scope> users) {}

  final String name;
  final ProfileThread thread;
  final Lender lender;

  /** Belongs to the stack thread. */
  private final Set<ProfileRun> members = new LinkedHashSet<>();

  /** Changed on the family's thread; the stack thread reads it to abandon it. */
  private final Map<Class<?>, Shared> shared = new ConcurrentHashMap<>();

  private boolean ended;

  Family(String name, Lender lender, Supplier<Duration> hangLimit) {
    this.name = name;
    this.lender = lender;
    this.thread = new ProfileThread(name, lender.controller().stack(), hangLimit, this::abandon);
  }

  /** Whether its last member has gone, and its thread with it. */
  boolean hasEnded() {
    return ended;
  }

  void join(ProfileRun member) {
    members.add(member);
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
    shared.values().forEach(entry -> entry.scope().abandon());
    List.copyOf(members).forEach(member -> member.abandon(reason));
  }

  /** On the family's thread. */
  <T extends RunningProfile> T share(Scope user, Class<T> type, Function<ProfileContext, T> start) {
    Shared entry = shared.get(type);
    if (entry != null) {
      entry.users().add(user);
      return type.cast(
          Objects.requireNonNull(entry.object().getNow(null), "the shared object has not started"));
    }
    Scope scope = new Scope(name, thread, lender.controller().stack(), this::failAll);
    entry = new Shared(scope, new CompletableFuture<>(), new HashSet<>(Set.of(user)));
    shared.put(type, entry);
    T object = start.apply(new ScopedContext(scope, this, lender));
    entry.object().complete(object);
    return object;
  }

  /** On the family's thread: makes the last call, closes the scope, and stops what only it used. */
  void finish(Scope scope, @Nullable RunningProfile object) {
    scope.mute();
    try {
      if (object != null) {
        object.stop();
      }
    } catch (RuntimeException | Error e) {
      LOG.log(Level.WARNING, "profile " + scope.name + " failed as it stopped", e);
    }
    scope.close();
    for (Map.Entry<Class<?>, Shared> each : List.copyOf(shared.entrySet())) {
      Shared entry = each.getValue();
      if (entry.users().remove(scope) && entry.users().isEmpty()) {
        finish(entry.scope(), entry.object().getNow(null));
        shared.remove(each.getKey());
      }
    }
  }

  void settingsChanged() {
    shared
        .values()
        .forEach(
            entry ->
                entry
                    .scope()
                    .toProfile(
                        () ->
                            Optional.ofNullable(entry.object().getNow(null))
                                .ifPresent(RunningProfile::settingsChanged)));
  }

  /** The state of each shared object, by the name of its class. */
  Map<String, CompletableFuture<Map<String, Object>>> dumps() {
    Map<String, CompletableFuture<Map<String, Object>>> dumps = new TreeMap<>();
    shared.forEach(
        (type, entry) ->
            dumps.put(
                name + "/" + type.getSimpleName(),
                entry.scope().calls.submit(() -> entry.object().thenApply(RunningProfile::dump))));
    return dumps;
  }

  private void failAll(String reason) {
    List.copyOf(members).forEach(member -> member.fail(reason));
  }
}
