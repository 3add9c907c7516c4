package bt.core.profile;

import bt.api.adapter.ProfileStatus;
import java.util.Optional;

/** A profile's state as the supervisor reports it. */
public record ProfileReport(String name, State state, Optional<String> reason)
    implements ProfileStatus {
  public static ProfileReport missing(String name) {
    return new ProfileReport(name, State.MISSING, Optional.empty());
  }
}
