package bt.api.manage;

import bt.api.adapter.Event;
import java.util.Locale;
import java.util.Optional;

/**
 * What an install did to one bundle.
 *
 * @param from the version before, if one was there
 * @param to the version after, unless it was removed
 */
public record BundleChange(String name, Kind kind, Optional<String> from, Optional<String> to) {
  /** What was done. */
  public enum Kind {
    INSTALLED,
    UPDATED,
    ROLLED_BACK,
    UNINSTALLED
  }

  Event toEvent() {
    Event event = Event.of("bundle-changed").with("name", name).with("change", kind.name());
    event = from.isPresent() ? event.with("from", from.get()) : event;
    return to.isPresent() ? event.with("to", to.get()) : event;
  }

  String toLine() {
    String what = kind.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " " + name;
    return switch (kind) {
      case INSTALLED -> what + to.map(" "::concat).orElse("");
      case UNINSTALLED -> what;
      default -> what + from.map(" from "::concat).orElse("") + to.map(" to "::concat).orElse("");
    };
  }
}
