package bt.api.adapter;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** What an adapter has done since it was made. */
@ProviderType
public interface Activity {
  /** The payloads of L2CAP packets, in bytes. */
  record Traffic(long sent, long received) {}

  /** How long the adapter has been in any state but OFF. */
  Duration poweredTime();

  /** Present if a chip driver can read it from the controller. */
  Optional<RadioTime> radioTime();

  /** By profile. Roles that share their channels count together, under their family's name. */
  Map<String, Traffic> traffic();
}
