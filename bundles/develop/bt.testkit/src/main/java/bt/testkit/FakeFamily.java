package bt.testkit;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.internal.KeptFields;
import bt.api.profile.Endpoint;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** One version of the profiles of a {@link FakeStack}, and the objects that they share. */
final class FakeFamily {
  private record Member(FakeProfileContext context, Set<FakeProfileContext> users) {}

  private final FakeStack stack;
  private final Map<Class<?>, Member> members = new LinkedHashMap<>();

  private final List<FakeProfileContext> profiles = new ArrayList<>();
  private final List<Runnable> deferred = new ArrayList<>();
  private final Map<String, Object> kept = new LinkedHashMap<>();
  private final Map<String, FakeProfileContext> keepers = new LinkedHashMap<>();

  /** The endpoints that it listens at, each with the one that was asked for. */
  private final Map<Endpoint, Endpoint> places = new LinkedHashMap<>();

  private boolean dormant;

  FakeFamily(FakeStack stack, boolean dormant) {
    this.stack = stack;
    this.dormant = dormant;
  }

  FakeProfileContext start(Profile profile) {
    FakeProfileContext context = stack.newContext(this);
    stack.run(() -> context.begin(profile::start));
    profiles.add(context);
    return context;
  }

  List<FakeProfileContext> profiles() {
    return List.copyOf(profiles);
  }

  /** The shared objects, then the profiles. */
  List<FakeProfileContext> parts() {
    return Stream.concat(members.values().stream().map(Member::context), profiles.stream())
        .toList();
  }

  void keep(String key, Object state, FakeProfileContext keeper) {
    KeptFields.check(state.getClass());
    if (kept.putIfAbsent(key, state) != null) {
      throw new IllegalArgumentException("something is kept under the key '" + key + "' already");
    }
    keepers.put(key, keeper);
  }

  /** What its running parts keep, in the order of their asking. */
  Map<String, Object> kept() {
    return kept;
  }

  FakeProfileContext keeper(String key) {
    return Objects.requireNonNull(keepers.get(key));
  }

  /** A free place: one that the predecessor got for the same wish, or else the lowest. */
  Endpoint place(Endpoint wanted) {
    Stream<Endpoint> before =
        stack.family().places.entrySet().stream()
            .filter(place -> place.getValue().equals(wanted))
            .map(Map.Entry::getKey);
    return Stream.concat(before, wanted.places().mapToObj(wanted::at))
        .filter(
            free -> places.keySet().stream().noneMatch(at -> at.toString().equals(free.toString())))
        .findFirst()
        .orElseThrow(
            () -> new BluetoothException(BluetoothException.Reason.BUSY, wanted + " is taken"));
  }

  Registration occupy(Endpoint place, Endpoint wanted) {
    places.put(place, wanted);
    return () -> places.remove(place);
  }

  /** Runs the action now or, in a dormant family, when it wakes. */
  void whenAwake(Runnable action) {
    if (dormant) {
      deferred.add(action);
    } else {
      action.run();
    }
  }

  void wake() {
    dormant = false;
    deferred.forEach(Runnable::run);
    deferred.clear();
  }

  <T extends RunningProfile> T join(
      FakeProfileContext user, Class<T> type, Function<ProfileContext, T> start) {
    Member member = members.get(type);
    if (member == null) {
      member = new Member(stack.newContext(this), new HashSet<>());
      member.context().begin(start);
      members.put(type, member);
    }
    member.users().add(user);
    return type.cast(member.context().running());
  }

  /** Stops whatever this scope was the last to use. */
  void leave(FakeProfileContext user) {
    profiles.remove(user);
    kept.keySet().removeIf(key -> keeper(key).equals(user));
    for (Member member : List.copyOf(members.values())) {
      if (member.users().remove(user) && member.users().isEmpty()) {
        members.values().remove(member);
        member.context().end();
      }
    }
  }
}
