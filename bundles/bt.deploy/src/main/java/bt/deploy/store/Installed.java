package bt.deploy.store;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * How a home differs from the distribution.
 *
 * @param jars the file in the store of each installed bundle, by symbolic name
 * @param removed the bundles that stay out even if the distribution has them
 */
public record Installed(Map<String, String> jars, Set<String> removed) {
  /** The distribution as it is. */
  public static final Installed NOTHING = new Installed(Map.of(), Set.of());

  public Installed {
    jars = Collections.unmodifiableMap(new TreeMap<>(jars));
    removed = Collections.unmodifiableSet(new TreeSet<>(removed));
  }

  public Installed with(BundleJar jar) {
    Map<String, String> more = new HashMap<>(jars);
    more.put(jar.name(), String.valueOf(jar.path().getFileName()));
    Set<String> fewer = new HashSet<>(removed);
    fewer.remove(jar.name());
    return new Installed(more, fewer);
  }

  public Installed without(String name) {
    Map<String, String> fewer = new HashMap<>(jars);
    fewer.remove(name);
    Set<String> more = new HashSet<>(removed);
    more.add(name);
    return new Installed(fewer, more);
  }
}
