package bt.api.manage;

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
}
