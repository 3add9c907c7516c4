package bt.itest.interop.harness;

import bt.testkit.Await;
import java.util.ArrayList;
import java.util.List;

/** What a screen on Linux would have shown of a remote player, read from BlueZ's D-Bus signals. */
public final class Display {
  private final Log signals;

  Display(Log signals) {
    this.signals = signals;
  }

  /** The values that a property such as Title or Status has had, without blanks and repeats. */
  public List<String> history(String property) {
    List<String> values = new ArrayList<>();
    for (String value : signals.all("string \"" + property + "\"\\s+variant +string \"(.+)\"$")) {
      if (!endsWith(values, value)) {
        values.add(value);
      }
    }
    return values;
  }

  /** Waits until the property has had the value. */
  public void awaitShown(String property, String value) {
    Await.until(
        "Linux has shown " + property + " " + value,
        Bench.PATIENCE,
        () -> history(property).contains(value));
  }

  /** Waits until the status is playing, paused or stopped, as given. */
  public void awaitStatus(String status) {
    awaitNow("Status", status);
  }

  /** Waits until the value is the property's latest. */
  public void awaitNow(String property, String value) {
    Await.until(
        "Linux shows " + property + " " + value,
        Bench.PATIENCE,
        () -> endsWith(history(property), value));
  }

  private static boolean endsWith(List<String> values, String value) {
    return !values.isEmpty() && values.get(values.size() - 1).equals(value);
  }
}
