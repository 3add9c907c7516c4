package bt.api.manage;

import bt.api.Address;
import bt.api.adapter.Event;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a change of bundles did, in the forms that every front end gives.
 *
 * @param bundles those that were asked for, then the optional ones that they need
 * @param profiles in the order of their names, each with the outcome that peers noticed most
 * @param unreached the devices that were called again in vain, after an adapter went off and on
 * @param deferred why it counts only from the stack's next start, if it does
 */
public record InstallReport(
    List<BundleChange> bundles,
    List<ProfileUpdate> profiles,
    List<Unreached> unreached,
    Optional<String> deferred) {
  /** A device that lacks its link after the change, or a profile that it had before. */
  public record Unreached(Address device, String reason) {
    /** For people. */
    public String toLine() {
      return device + " was not reconnected: " + reason;
    }

    private Event toEvent() {
      return Event.of("reconnect-failed", device).with("reason", reason);
    }
  }

  public InstallReport {
    bundles = List.copyOf(bundles);
    profiles = List.copyOf(profiles);
    unreached = List.copyOf(unreached);
  }

  /** For people: a line about each bundle, each profile and each device that is not back. */
  public List<String> toLines() {
    String when = deferred.map(", from the stack's next start: "::concat).orElse("");
    return Stream.of(
            bundles.stream().map(bundle -> bundle.toLine() + when),
            profiles.stream().map(ProfileUpdate::toLine),
            unreached.stream().map(Unreached::toLine))
        .flatMap(lines -> lines)
        .toList();
  }

  /** As {@code bt install --json} gives it. */
  public Map<String, Object> toMap() {
    Map<String, Object> map = new LinkedHashMap<>();
    map.put("bundles", bundles.stream().map(each -> each.toEvent().details()).toList());
    map.put("profiles", profiles.stream().map(each -> each.toEvent().details()).toList());
    map.put("unreached", unreached.stream().map(each -> each.toEvent().details()).toList());
    deferred.ifPresent(why -> map.put("deferred", why));
    return map;
  }

  /** What the {@link Installer} publishes. A deferred change has done nothing yet, so has none. */
  public List<Event> toEvents() {
    return deferred.isPresent()
        ? List.of()
        : Stream.of(
                bundles.stream().map(BundleChange::toEvent),
                profiles.stream().map(ProfileUpdate::toEvent),
                unreached.stream().map(Unreached::toEvent))
            .flatMap(events -> events)
            .toList();
  }
}
