package bt.launcher;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The part of the command line that the launcher itself must understand.
 *
 * @param command the command's name and all that follows it
 */
record Arguments(Path home, List<String> command) {
  private static final String HOME = "--home";

  /** Throws {@link IllegalArgumentException} for wrong usage. */
  static Arguments parse(List<String> words, Map<String, String> environment) {
    String home = environment.getOrDefault("BT_HOME", "");
    int next = 0;
    while (next < words.size()
        && (words.get(next).equals(HOME) || words.get(next).startsWith("--home="))) {
      String option = words.get(next++);
      if (!option.equals(HOME)) {
        home = option.substring(HOME.length() + 1);
      } else {
        home = next < words.size() ? words.get(next++) : "";
      }
      if (home.isEmpty()) {
        throw new IllegalArgumentException("--home needs a folder; see 'bt --help'");
      }
    }
    Path folder = home.isEmpty() ? defaultHome(environment) : Path.of(home);
    return new Arguments(folder.toAbsolutePath(), words.subList(next, words.size()));
  }

  boolean startsStack() {
    return command.indexOf("run") == 0 && !command.contains("--help") && !command.contains("-h");
  }

  /** The XDG Base Directory Specification says to ignore a relative path. */
  private static Path defaultHome(Map<String, String> environment) {
    Path data = Path.of(environment.getOrDefault("XDG_DATA_HOME", ""));
    if (!data.isAbsolute()) {
      String user = environment.getOrDefault("HOME", "");
      data = Path.of(user.isEmpty() ? System.getProperty("user.home") : user, ".local", "share");
    }
    return data.resolve("bluedock");
  }
}
