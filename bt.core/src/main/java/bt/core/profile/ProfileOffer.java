package bt.core.profile;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.RunningProfile;
import bt.api.protocol.BluetoothProtocol;
import bt.api.protocol.ChannelProvider;
import bt.core.runtime.Whiteboard;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A profile that a bundle offers, or a protocol, which runs as a profile does.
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
    boolean isProtocol,
    Function<ScopedContext, RunningProfile> start) {
  private static final Logger LOG = System.getLogger(ProfileOffer.class.getName());

  /** Reads the services' properties. One without a valid name and bearer is reported. */
  public static List<ProfileOffer> of(
      List<Whiteboard.Entry<Profile>> profiles, List<Whiteboard.Entry<ChannelProvider>> providers) {
    return Stream.concat(
            profiles.stream().map(entry -> of(entry, false, entry.service()::start)),
            providers.stream()
                .map(
                    entry ->
                        of(
                            entry,
                            true,
                            context -> entry.service().start(context, context.listeners()))))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<ProfileOffer> of(
      Whiteboard.Entry<?> entry,
      boolean isProtocol,
      Function<ScopedContext, RunningProfile> start) {
    String prefix = isProtocol ? BluetoothProtocol.PREFIX_ : BluetoothProfile.PREFIX_;
    String name = property(entry, prefix + "name").toLowerCase(Locale.ROOT);
    String bearer = property(entry, prefix + "bearer").toUpperCase(Locale.ROOT);
    String family = property(entry, prefix + "family");
    if (!isName(name) || !bearer.matches("CLASSIC|LE")) {
      LOG.log(
          Level.WARNING,
          entry.service().getClass().getName()
              + " is not run: it needs "
              + (isProtocol ? "@BluetoothProtocol" : "@BluetoothProfile")
              + " with a bearer and a name of letters, digits, dots and dashes");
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
            Boolean.parseBoolean(property(entry, prefix + "audio")),
            isProtocol,
            start));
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

  private static String property(Whiteboard.Entry<?> entry, String key) {
    return entry.properties().getOrDefault(key, "").toString();
  }

  private static long number(Whiteboard.Entry<?> entry, String key) {
    return (Long) entry.properties().getOrDefault(key, 0L);
  }
}
