package bt.api.manage;

import bt.api.adapter.Event;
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
    /**
     * Its peers' channels were closed, and the core asks the new version to connect to them. That
     * may come after the install, and its failure is the event {@code reconnect-failed}.
     */
    RECONNECTED
  }

  Event toEvent() {
    Event event = Event.of("profile-updated").with("name", name).with("outcome", outcome.name());
    return reason.map(why -> event.with("reason", why)).orElse(event);
  }

  String toLine() {
    String words =
        switch (outcome) {
          case STARTED -> "started";
          case HANDED_OVER -> "handed over";
          case RECONNECTED -> "disconnected, to be reconnected";
        };
    return name + ": " + words + reason.map(why -> " (" + why + ")").orElse("");
  }
}
