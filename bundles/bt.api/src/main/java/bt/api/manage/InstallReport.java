package bt.api.manage;

import bt.api.Address;
import bt.api.adapter.Event;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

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
    List<String> lines = new ArrayList<>();
    bundles.forEach(bundle -> lines.add(bundle.toLine() + when));
    profiles.forEach(profile -> lines.add(profile.toLine()));
    unreached.forEach(device -> lines.add(device.toLine()));
    return lines;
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
    List<Event> events = new ArrayList<>();
    bundles.forEach(bundle -> events.add(bundle.toEvent()));
    profiles.forEach(profile -> events.add(profile.toEvent()));
    unreached.forEach(device -> events.add(device.toEvent()));
    return deferred.isPresent() ? List.of() : events;
  }
}
