package bt.itest.interop.harness;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Assertions;

/** The guests that all tests of a JVM share, because a boot takes longer than most tests. */
final class Guests {
  /** Not in JUnit's store, which a fork of Maven's empties after each class. */
  static final Guests OF_THIS_JVM = new Guests();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(OF_THIS_JVM::close));
  }

  private final Map<Air, Workspace> workspaces = new EnumMap<>(Air.class);
  private final Map<Air, Guest> booted = new EnumMap<>(Air.class);

  private Guests() {}

  Guest on(Air air) {
    workspaces.computeIfAbsent(air, unused -> new Workspace());
    return booted.computeIfAbsent(air, unused -> new Guest(workspaces.get(air), air));
  }

  /** Takes every guest down, and leaves its logs in the folder. */
  void discard(Path evidence) {
    Map<Air, Workspace> closing = Map.copyOf(workspaces);
    workspaces.clear();
    booted.clear();
    Assertions.assertAll(
        closing.keySet().stream()
            .map(air -> () -> closing.get(air).close(evidence.resolve(folderOf(air)))));
  }

  private void close() {
    discard(Bench.EVIDENCE.resolve("guests-" + UUID.randomUUID()));
  }

  private static String folderOf(Air air) {
    return "linux-on-" + air.name().toLowerCase(Locale.ROOT);
  }
}
