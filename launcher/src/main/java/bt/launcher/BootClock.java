package bt.launcher;

import bt.deploy.store.BundleJar;
import bt.deploy.store.Phase;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.StringJoiner;

/** Times a start, and warns of each bundle that holds it up. */
final class BootClock {
  /** The system property with the ms from which a bundle's start counts as slow. */
  private static final String SLOW = "bt.boot.slow";

  private static final long DEFAULT_SLOW_MILLIS = 2000;

  private final Logger log = System.getLogger(BootClock.class.getName());
  private final Map<Phase, Duration> phases = new EnumMap<>(Phase.class);
  private final Level levelOfSlow;
  private final long began = System.nanoTime();
  private long ended = began;

  /** Only a stack's start is worth a warning: a command's user did not ask for one. */
  BootClock(boolean isStack) {
    levelOfSlow = isStack ? Level.WARNING : Level.DEBUG;
  }

  /** A bundle's start is over, which began at a {@link System#nanoTime}. */
  void started(BundleJar jar, long before) {
    Phase phase = Phase.of(jar);
    ended = System.nanoTime();
    Duration took = Duration.ofNanos(ended - before);
    phases.merge(phase, took, Duration::plus);
    boolean slow = took.toMillis() >= Long.getLong(SLOW, DEFAULT_SLOW_MILLIS);
    log.log(
        slow ? levelOfSlow : Level.DEBUG,
        "%s %s %d ms to start, in the %s phase"
            .formatted(jar.name(), slow ? "is slow: it took" : "took", took.toMillis(), phase));
  }

  /** What is not a phase is the framework's own start, and installing the bundles in it. */
  void report() {
    Duration all = Duration.ofNanos(ended - began);
    Duration framework = phases.values().stream().reduce(all, Duration::minus);
    StringJoiner line = new StringJoiner(", ");
    line.add("booted in %d ms: framework %d".formatted(all.toMillis(), framework.toMillis()));
    for (Phase phase : Phase.values()) {
      line.add(phase + " " + phases.getOrDefault(phase, Duration.ZERO).toMillis());
    }
    log.log(Level.INFO, line.toString());
  }
}
