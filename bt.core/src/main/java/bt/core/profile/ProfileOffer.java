package bt.core.profile;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.core.runtime.Whiteboard;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A profile that a bundle offers.
 *
 * @param serviceId differs for each registration, so an updated bundle's offer is a new one
 * @param family the profile's family, or its own name if it has none
 */
public record ProfileOffer(
    long serviceId,
    long bundleId,
    String bundle,
    String name,
    Bearer bearer,
    String family,
    boolean audio,
    Profile profile) {
  private static final Logger LOG = System.getLogger(ProfileOffer.class.getName());

  /** Reads a service's properties. One without a valid name and bearer is reported. */
  public static Optional<ProfileOffer> of(Whiteboard.Entry<Profile> entry) {
    String name = property(entry, "name").toLowerCase(Locale.ROOT);
    String bearer = property(entry, "bearer").toUpperCase(Locale.ROOT);
    String family = property(entry, "family");
    if (!isName(name) || !bearer.matches("CLASSIC|LE")) {
      LOG.log(
          Level.WARNING,
          entry.service().getClass().getName()
              + " is not run: it needs @BluetoothProfile with a bearer and a name of letters, digits, dots and dashes");
      return Optional.empty();
    }
    return Optional.of(
        new ProfileOffer(
            number(entry, "service.id"),
            number(entry, "service.bundleid"),
            entry.bundle(),
            name,
            Bearer.valueOf(bearer),
            family.isEmpty() ? name : family,
            Boolean.parseBoolean(property(entry, "audio")),
            entry.service()));
  }

  public static boolean isName(String text) {
    return text.matches("[a-z0-9][a-z0-9._-]*");
  }

  boolean isSameAs(@Nullable ProfileOffer other) {
    return other != null && other.serviceId == serviceId;
  }

  /** Equal for the offers that run on one thread. */
  String familyKey() {
    return bundleId + "/" + family;
  }

  private static String property(Whiteboard.Entry<Profile> entry, String element) {
    return entry.properties().getOrDefault(BluetoothProfile.PREFIX_ + element, "").toString();
  }

  private static long number(Whiteboard.Entry<Profile> entry, String key) {
    return (Long) entry.properties().getOrDefault(key, 0L);
  }
}
