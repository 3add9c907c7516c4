package bt.itest.interop.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Assertions;

/** The guests that the tests of one class share, because a boot takes longer than most tests. */
final class Guests implements AutoCloseable {
  private final Map<Air, Workspace> workspaces = new EnumMap<>(Air.class);
  private final Map<Air, Guest> booted = new EnumMap<>(Air.class);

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

  @Override
  public void close() throws IOException {
    Path evidence = Bench.EVIDENCE.resolve("guests-" + ProcessHandle.current().pid());
    Workspace.delete(evidence);
    discard(evidence);
  }

  private static String folderOf(Air air) {
    return "linux-on-" + air.name().toLowerCase(Locale.ROOT);
  }
}
