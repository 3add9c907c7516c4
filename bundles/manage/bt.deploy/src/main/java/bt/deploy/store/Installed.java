package bt.deploy.store;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Version;

/**
 * How a home differs from the distribution. A source is the name of a file in the store, {@link
 * #SHIPPED} or {@link #NONE}.
 *
 * @param entries by symbolic name
 */
public record Installed(Map<String, Entry> entries, List<Aside> aside) {
  /** The distribution's jar of that name, whichever version it has at the time. */
  public static final String SHIPPED = "shipped";

  /** No bundle of that name, even if the distribution has one. */
  public static final String NONE = "none";

  /** The distribution as it is. */
  public static final Installed NOTHING = new Installed(Map.of(), List.of());

  /**
   * The source of one bundle, and the one that a rollback returns to.
   *
   * @param shipped the distribution's version when the choice was made, or 0.0.0
   */
  public record Entry(String current, String previous, Version shipped) {}

  /** A version that kept the stack from starting. */
  public record Aside(String name, String source, String reason) {}

  public Installed {
    entries = Collections.unmodifiableMap(new TreeMap<>(entries));
    aside = List.copyOf(aside);
  }

  public String current(String name, Distribution distribution) {
    return entry(name).map(Entry::current).orElse(byDefault(name, distribution));
  }

  public String previous(String name) {
    return entry(name).map(Entry::previous).orElse(NONE);
  }

  /** Whether the bundle is there by the user's choice. */
  public boolean isInstalled(String name, Distribution distribution) {
    String source = current(name, distribution);
    return !source.equals(NONE) && !source.equals(byDefault(name, distribution));
  }

  /** Makes a source current. The same one again leaves the way back as it was. */
  public Installed with(String name, String source, Distribution distribution) {
    String before = current(name, distribution);
    return put(name, source, source.equals(before) ? previous(name) : before, distribution);
  }

  public Installed without(String name, Distribution distribution) {
    return put(name, NONE, NONE, distribution).withoutAside(name);
  }

  /**
   * Falls back on the previous version, or else the built-in one, and keeps the current one's jar.
   */
  public Installed settingAside(String name, String reason, Distribution distribution) {
    String fallback = byDefault(name, distribution);
    String previous = previous(name);
    Installed after =
        previous.equals(NONE) || previous.equals(fallback)
            ? put(name, fallback, NONE, distribution)
            : put(name, previous, fallback, distribution);
    Aside added = new Aside(name, current(name, distribution), reason);
    return new Installed(after.entries, Stream.concat(aside.stream(), Stream.of(added)).toList());
  }

  public Installed withoutAside(String name) {
    return new Installed(
        entries, aside.stream().filter(each -> !each.name().equals(name)).toList());
  }

  /** Every source that this names. */
  public Set<String> sources() {
    return Stream.concat(
            entries.values().stream().flatMap(each -> Stream.of(each.current(), each.previous())),
            aside.stream().map(Aside::source))
        .collect(Collectors.toSet());
  }

  private Optional<Entry> entry(String name) {
    return Optional.ofNullable(entries.get(name));
  }

  private Installed put(String name, String current, String previous, Distribution distribution) {
    Map<String, Entry> changed = new TreeMap<>(entries);
    if (current.equals(byDefault(name, distribution)) && previous.equals(NONE)) {
      changed.remove(name);
    } else {
      Version shipped =
          distribution.find(name).map(BundleJar::version).orElse(Version.emptyVersion);
      changed.put(name, new Entry(current, previous, shipped));
    }
    return new Installed(changed, aside);
  }

  private static String byDefault(String name, Distribution distribution) {
    return distribution.builtIn().containsKey(name) ? SHIPPED : NONE;
  }
}
