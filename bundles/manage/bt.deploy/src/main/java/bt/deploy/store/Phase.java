package bt.deploy.store;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.framework.Constants;

/** The phases of a start, each an OSGi start level. A stop goes through them backwards. */
public enum Phase {
  PLATFORM(1),
  CORE(2),
  PROFILES(3),
  APPLICATIONS(4);

  /** The manifest header by which a bundle chooses its phase. */
  public static final String HEADER = "Bluedock-Phase";

  private final int level;

  Phase(int level) {
    this.level = level;
  }

  /** The phase that a bundle names, or else the first of which it offers a service. */
  public static Phase of(BundleJar jar) {
    return named(jar)
        .or(() -> byOffer(jar))
        .orElseGet(() -> isLibrary(jar) ? PLATFORM : APPLICATIONS);
  }

  /** What is wrong with the bundle's header, which then counts as absent. */
  public static Optional<String> fault(BundleJar jar) {
    return Optional.ofNullable(jar.headers().getValue(HEADER))
        .filter(value -> named(jar).isEmpty())
        .map(
            value ->
                "its %s is '%s', and not one of %s".formatted(HEADER, value, List.of(values())));
  }

  public int level() {
    return level;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  private static Optional<Phase> named(BundleJar jar) {
    return Stream.of(values())
        .filter(phase -> phase.name().equalsIgnoreCase(header(jar, HEADER)))
        .findFirst();
  }

  /** bnd lists the services of a bundle's components as capabilities. */
  private static Optional<Phase> byOffer(BundleJar jar) {
    return Stream.of(header(jar, Constants.PROVIDE_CAPABILITY).split("[^\\w.]+", -1))
        .flatMap(Phase::ofService)
        .min(Comparator.naturalOrder());
  }

  private static Stream<Phase> ofService(String type) {
    return switch (type) {
      case "bt.hci.transport.Transport", "bt.hci.chip.ChipDriver" -> Stream.of(CORE);
      case "bt.api.profile.Profile", "bt.api.protocol.ChannelProvider", "bt.api.audio.AudioCodec" ->
          Stream.of(PROFILES);
      default -> Stream.empty();
    };
  }

  private static boolean isLibrary(BundleJar jar) {
    return jar.name().startsWith("org.apache.felix.")
        || (!jar.exports().isEmpty()
            && header(jar, Constants.BUNDLE_ACTIVATOR).isEmpty()
            && header(jar, "Service-Component").isEmpty());
  }

  private static String header(BundleJar jar, String name) {
    return Objects.requireNonNullElse(jar.headers().getValue(name), "").strip();
  }
}
