package bt.console.settings;

import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The settings that hold paths, which must mean the same whatever folder the stack runs in. */
final class PathSettings {
  /** A serial port without a slash is a system's name for it, such as ttyUSB0. */
  private static final Pattern TRANSPORT =
      Pattern.compile("(unix:|serial:(?=[^,]*/))(.+)", Pattern.CASE_INSENSITIVE);

  private PathSettings() {}

  /** The value, with a relative path in it taken from the folder. */
  static String anchor(String key, String value, Path folder) {
    if ((key.equals("snoop") || key.equals("store")) && !value.isEmpty()) {
      return resolve(value, folder);
    }
    Matcher transport = TRANSPORT.matcher(value);
    return key.equals(AdapterSettings.TRANSPORT) && transport.matches()
        ? transport.group(1) + resolve(transport.group(2), folder)
        : value;
  }

  private static String resolve(String path, Path folder) {
    String user = System.getenv("HOME");
    return path.startsWith("~/") && user != null
        ? user + path.substring(1)
        : folder.resolve(path).toString();
  }
}
