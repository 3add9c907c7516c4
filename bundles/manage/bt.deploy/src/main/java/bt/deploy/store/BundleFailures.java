package bt.deploy.store;

import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleRequirement;

/** Why a bundle does not run, in a line. */
public final class BundleFailures {
  private static final Pattern REQUIREMENT =
      Pattern.compile("missing requirement \\[.*?\\] (osgi\\.[\\w.]+); (\\(.*?\\))(?= |$)");

  private static final String PACKAGE = "the package ";
  private static final String NO_OFFER = ", which no bundle offers; install one that does with it";

  private BundleFailures() {}

  /** Whether an explanation says that this package is missing. */
  public static boolean lacks(String explanation, String name) {
    return explanation.contains(PACKAGE + name + " ") || explanation.contains(PACKAGE + name + ",");
  }

  public static String explain(BundleException failure) {
    String message = String.valueOf(failure.getMessage());
    // In a chain of unresolved bundles, the last requirement is the one that nothing meets.
    Optional<MatchResult> need = REQUIREMENT.matcher(message).results().reduce((one, next) -> next);
    if (need.isPresent()) {
      return "it needs " + requirement(need.get().group(1), need.get().group(2));
    }
    Throwable cause = failure.getCause();
    if (cause instanceof ClassNotFoundException) {
      return "its activator's class is missing: " + cause.getMessage();
    }
    return failure.getType() == BundleException.ACTIVATOR_ERROR && cause != null
        ? "its activator threw " + cause
        : message.lines().findFirst().orElse("");
  }

  /** Says that a requirement is not met. */
  public static String explain(BundleRequirement need) {
    String filter = need.getDirectives().getOrDefault(Constants.FILTER_DIRECTIVE, "anything");
    return "it needs " + requirement(need.getNamespace(), filter);
  }

  private static String requirement(String namespace, String filter) {
    Optional<String> name = group(Pattern.quote(namespace) + "=([^)]+)", filter);
    String from = group("\\((?:bundle-)?version>?=([^)]+)", filter).map(" "::concat).orElse("");
    String below =
        group("!\\((?:bundle-)?version>=([^)]+)", filter).map(" to below "::concat).orElse("");
    String wanted = name.map(found -> found + from + below).orElse(filter);
    return switch (namespace) {
      case "osgi.ee" -> wanted + "; build it for Java " + Runtime.version().feature();
      case "osgi.wiring.package" ->
          PACKAGE
              + wanted
              + (wanted.startsWith("bt.api")
                  ? ", which this Bluedock does not have; upgrade Bluedock, or build the bundle against this one"
                  : NO_OFFER);
      case "bt.protocol" -> "the protocol " + wanted + NO_OFFER;
      default -> wanted + " (" + namespace + "); install a bundle that offers that with it";
    };
  }

  private static Optional<String> group(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().findFirst().map(m -> m.group(1));
  }
}
