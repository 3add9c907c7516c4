package bt.api.manage;

import bt.api.adapter.Event;
import java.util.Locale;
import java.util.Optional;

/**
 * What an install did to a profile or a protocol, as its peers saw it.
 *
 * @param reason why it could not be handed over
 */
public record ProfileUpdate(String name, Outcome outcome, Optional<String> reason) {
  /** From the least that peers notice to the most. */
  public enum Outcome {
    /** It began afresh, and had no peer to notice. */
    STARTED,
    /** The new version carries on with the old one's channels and state. */
    HANDED_OVER,
    /** Its peers' channels were closed, and the core connects the new version to them. */
    RECONNECTED
  }

  Event toEvent() {
    Event event = Event.of("profile-updated").with("name", name).with("outcome", outcome.name());
    return reason.map(why -> event.with("reason", why)).orElse(event);
  }

  String toLine() {
    String words = outcome.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    return name + ": " + words + reason.map(why -> " (" + why + ")").orElse("");
  }
}
