package bt.core.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.internal.KeptFields;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.core.profile.channel.OpenChannel;
import bt.core.profile.channel.ScopedChannel;
import bt.core.profile.scope.ProfileThread;
import bt.core.profile.scope.Scope;
import bt.core.runtime.Callbacks;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Profiles that run on one thread and may share protocol objects. Most have one member. */
final class Family {
  private static final Logger LOG = System.getLogger(Family.class.getName());

  /** A profile or a shared object, under the key by which its successor's handover is found. */
  final class Part {
    final String key;
    final Scope scope;
    final ScopedContext context;
    private final Set<Scope> users = new HashSet<>();
    private volatile @Nullable RunningProfile object;

    Part(String key, String name, Supplier<List<String>> profiles, Consumer<String> failed) {
      this.key = key;
      this.scope =
          new Scope(
              name,
              thread,
              resources.admission(),
              resources.controller().counters(),
              profiles,
              failed);
      this.context = new ScopedContext(Family.this, scope);
    }

    void start(Function<ScopedContext, ? extends RunningProfile> start) {
      object = Objects.requireNonNull(start.apply(context), "start returned null");
    }

    RunningProfile started() {
      return Objects.requireNonNull(object, "it has not started");
    }

    /** On the family's thread. Empty if the part has failed, now or before. */
    <T> Optional<T> ask(Function<RunningProfile, T> question) {
      AtomicReference<T> answer = new AtomicReference<>();
      scope.run(() -> answer.set(question.apply(started())));
      return Optional.ofNullable(answer.get());
    }

    /** On the family's thread. */
    void lastCall(Consumer<RunningProfile> call) {
      scope.mute();
      try {
        Optional.ofNullable(object).ifPresent(call);
      } catch (RuntimeException | Error e) {
        LOG.log(Level.WARNING, "profile " + scope.name + " failed as it stopped", e);
      }
    }
  }

  /** An object whose state outlives an update. */
  record Kept(String key, Object state, Scope scope) {}

  final ProfileThread thread;
  final Resources resources;

  /** The symbolic name of its members' bundle. */
  final String bundle;

  /** Changed on the stack thread. */
  private final Set<ProfileRun> members = new CopyOnWriteArraySet<>();

  /** Changed on the family's thread; the stack thread reads it to abandon it. */
  private final Map<Class<?>, Part> shared = new ConcurrentHashMap<>();

  /** In the order of their declaring. Changed on the family's thread. */
  final List<Kept> kept = new CopyOnWriteArrayList<>();

  private boolean ended;

  /** Dormant if it has predecessors. */
  Family(
      ProfileOffer first,
      Resources resources,
      Callbacks services,
      Optional<Set<Scope>> predecessors) {
    this.resources = resources;
    this.bundle = first.bundle();
    this.thread =
        new ProfileThread(
            first.family(),
            resources.controller().stack(),
            resources.limits(),
            services,
            predecessors,
            this::abandon);
  }

  /** Whether its last member has gone, and its thread with it. */
  boolean hasEnded() {
    return ended;
  }

  List<ProfileRun> members() {
    return List.copyOf(members);
  }

  /** The shared objects, then the members. */
  List<Part> parts() {
    return Stream.concat(shared.values().stream(), members.stream().map(run -> run.part)).toList();
  }

  /** The member that has the scope or, for a shared object's, all members. */
  List<ProfileRun> membersServedBy(Scope scope) {
    List<ProfileRun> own = members.stream().filter(run -> run.part.scope.equals(scope)).toList();
    return own.isEmpty() ? members() : own;
  }

  /**
   * The devices that each member says that it is connected to. If none says so, all members have
   * those to which a channel is in use.
   */
  Map<String, Set<Address>> peers() {
    Map<String, Set<Address>> peers = new HashMap<>();
    members.forEach(run -> peers.put(run.name(), run.part.context.connected()));
    if (peers.values().stream().allMatch(Set::isEmpty)) {
      Set<Address> withChannel =
          parts().stream()
              .flatMap(part -> ScopedChannel.heldBy(part.scope).stream())
              .filter(OpenChannel::isInUse)
              .map(OpenChannel::device)
              .collect(Collectors.toSet());
      peers.replaceAll((name, none) -> withChannel);
    }
    peers.values().removeIf(Set::isEmpty);
    return peers;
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
    shared.values().forEach(part -> part.scope.abandon());
    members().forEach(member -> member.abandon(reason));
  }

  /** On the family's thread. */
  <T extends RunningProfile> T share(Scope user, Class<T> type, Function<ProfileContext, T> start) {
    Part known = shared.get(type);
    Part part =
        known != null ? known : new Part(type.getName(), thread.name, this::served, this::failAll);
    part.users.add(user);
    if (known == null) {
      shared.put(type, part);
      part.start(start::apply);
    }
    return type.cast(part.started());
  }

  /** On the family's thread. */
  void keep(Kept object) {
    if (kept.stream().anyMatch(other -> other.key().equals(object.key()))) {
      throw new IllegalArgumentException(
          "something is kept under the key '" + object.key() + "' already");
    }
    if (thread.isDormant()) {
      KeptFields.check(object.state().getClass());
    }
    kept.add(object);
  }

  Map<String, Object> keptByKey() {
    Map<String, Object> objects = new LinkedHashMap<>();
    kept.forEach(object -> objects.put(object.key(), object.state()));
    return objects;
  }

  /** On the family's thread: makes the last call, closes the scope, and stops what only it used. */
  void finish(Part part) {
    // A successor that never woke must leave alone what its predecessor still uses.
    part.lastCall(thread.isDormant() ? RunningProfile::retire : RunningProfile::stop);
    part.scope.close();
    kept.removeIf(object -> object.scope().equals(part.scope));
    for (Map.Entry<Class<?>, Part> each : List.copyOf(shared.entrySet())) {
      if (each.getValue().users.remove(part.scope) && each.getValue().users.isEmpty()) {
        finish(each.getValue());
        shared.remove(each.getKey());
      }
    }
  }

  void settingsChanged() {
    for (Part part : shared.values()) {
      part.scope.toProfile(() -> part.started().settingsChanged());
    }
  }

  /** The state of each shared object, by the name of its class. */
  Map<String, CompletableFuture<Map<String, Object>>> dumps() {
    Map<String, CompletableFuture<Map<String, Object>>> dumps = new TreeMap<>();
    shared.forEach(
        (type, part) ->
            dumps.put(
                thread.name + "/" + type.getSimpleName(),
                part.scope.call(() -> completedFuture(part.started().dump()))));
    return dumps;
  }

  /** The profiles whose policies its shared objects obey. */
  List<String> served() {
    return members.stream().flatMap(run -> run.served.get().stream()).toList();
  }

  private void failAll(String reason) {
    members().forEach(member -> member.fail(reason));
  }
}
