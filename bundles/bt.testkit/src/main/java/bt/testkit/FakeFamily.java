package bt.testkit;

import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The objects that the profiles of a {@link FakeStack} share. */
final class FakeFamily {
  private record Member(FakeProfileContext context, Set<FakeProfileContext> users) {}

  private final FakeStack stack;
  private final Map<Class<?>, Member> members = new LinkedHashMap<>();

  FakeFamily(FakeStack stack) {
    this.stack = stack;
  }

  <T extends RunningProfile> T join(
      FakeProfileContext user, Class<T> type, Function<ProfileContext, T> start) {
    Member member = members.get(type);
    if (member == null) {
      member = new Member(stack.newContext(), new HashSet<>());
      member.context().begin(start);
      members.put(type, member);
    }
    member.users().add(user);
    return type.cast(member.context().running());
  }

  /** Stops whatever this scope was the last to use. */
  void leave(FakeProfileContext user) {
    for (Member member : List.copyOf(members.values())) {
      if (member.users().remove(user) && member.users().isEmpty()) {
        members.values().remove(member);
        member.context().end();
      }
    }
  }
}
