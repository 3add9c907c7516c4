package bt.console.access;

import bt.api.Settings;
import bt.api.adapter.Right;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserPrincipal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the settings {@code rights.*} give to users other than the stack's owner. */
public final class Grants {
  public static final Grants NONE = new Grants(key -> Optional.empty());

  private static final String GROUP_MARK = "@";

  private final Map<Right, List<String>> names = new EnumMap<>(Right.class);

  public Grants(Settings settings) {
    for (Right right : Right.values()) {
      String list = settings.get("rights." + right.name().toLowerCase(Locale.ROOT)).orElse("");
      names.put(right, Stream.of(list.split("[,\\s]+")).filter(name -> !name.isEmpty()).toList());
    }
  }

  public boolean isEmpty() {
    return allNames().findAny().isEmpty();
  }

  /** Asks the system each time, so that a new member of a group needs no restart. May block. */
  public Set<Right> rightsOf(Peer peer) {
    Set<UserPrincipal> accounts = new HashSet<>(List.of(peer.user(), peer.group()));
    if (allNames().anyMatch(name -> name.startsWith(GROUP_MARK))) {
      accounts.addAll(Accounts.groupsOf(peer.user()));
    }
    Predicate<String> namesPeer = name -> account(name).filter(accounts::contains).isPresent();
    return names.entrySet().stream()
        .filter(listed -> listed.getValue().stream().anyMatch(namesPeer))
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  /** What will keep those who are listed from reaching the stack in this home. */
  public List<String> obstacles(Path home) throws IOException {
    List<String> obstacles = new ArrayList<>();
    if (isEmpty()) {
      return obstacles;
    }
    if (!Peer.canBeKnown()) {
      obstacles.add("this system does not say who connects to a socket, so only the owner gets in");
    }
    allNames()
        .distinct()
        .filter(name -> account(name).isEmpty())
        .forEach(name -> obstacles.add("this system has no user or group '" + name + "'"));
    for (Path folder = home.toRealPath(); folder != null; folder = folder.getParent()) {
      if (Collections.disjoint(
          Files.getPosixFilePermissions(folder),
          Set.of(PosixFilePermission.GROUP_EXECUTE, PosixFilePermission.OTHERS_EXECUTE))) {
        obstacles.add("other users cannot enter " + folder + "; 'chmod go+x' on it lets them");
      }
    }
    return obstacles;
  }

  private static Optional<? extends UserPrincipal> account(String name) {
    return name.startsWith(GROUP_MARK) ? Accounts.group(name.substring(1)) : Accounts.user(name);
  }

  private Stream<String> allNames() {
    return names.values().stream().flatMap(List::stream);
  }
}
