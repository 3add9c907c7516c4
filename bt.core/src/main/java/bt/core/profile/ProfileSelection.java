package bt.core.profile;

import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/**
 * The {@code profiles} setting.
 *
 * @param all whether it has {@code *}
 */
public record ProfileSelection(boolean all, Set<String> names) {
  /** Reads names in any letter case, with commas or spaces between them. */
  public static ProfileSelection parse(String setting) {
    Set<String> names =
        new TreeSet<>(Arrays.asList(setting.toLowerCase(Locale.ROOT).split("[,\\s]+")));
    names.remove("");
    boolean all = names.remove("*");
    return new ProfileSelection(all, Set.copyOf(names));
  }

  boolean includes(String name) {
    return all || names.contains(name);
  }
}
