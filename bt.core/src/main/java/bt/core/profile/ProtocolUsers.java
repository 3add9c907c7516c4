package bt.core.profile;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Which profiles stand on which provided protocol. It changes on the stack thread. */
final class ProtocolUsers {
  /** The names of the families that have ever listened or connected by each protocol. */
  private final Map<String, Set<String>> families = new HashMap<>();

  private final Map<String, List<String>> profiles = new ConcurrentHashMap<>();

  /** Gives whether that is news. */
  boolean add(String protocol, String family) {
    return families.computeIfAbsent(protocol, unused -> new HashSet<>()).add(family);
  }

  boolean knows(String protocol) {
    return families.containsKey(protocol);
  }

  /** Follows the runs. During a swap no protocol loses its last user, which may be parked. */
  void update(Collection<ProfileRun> runs, boolean swapping) {
    families.forEach(
        (protocol, users) -> {
          List<String> now =
              runs.stream()
                  .filter(run -> run.phase() != ProfileRun.Phase.ENDED)
                  .filter(run -> users.contains(run.offer.family()) && !run.name().equals(protocol))
                  .flatMap(run -> run.served.get().stream())
                  .toList();
          profiles.put(
              protocol,
              swapping
                  ? Stream.concat(now.stream(), of(protocol).stream()).distinct().toList()
                  : now);
        });
  }

  /** The profiles that stand on the protocol, directly or by another. On any thread. */
  List<String> of(String protocol) {
    return profiles.getOrDefault(protocol, List.of());
  }

  /** The protocols that the profile stands on. */
  Stream<String> under(String profile) {
    return profiles.keySet().stream().filter(protocol -> of(protocol).contains(profile));
  }
}
