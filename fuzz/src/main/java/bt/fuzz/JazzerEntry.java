package bt.fuzz;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What Jazzer calls. Its arguments are a target's class and the folder of its corpus. */
public final class JazzerEntry {
  private static @Nullable FuzzTarget target;

  private JazzerEntry() {}

  public static void fuzzerInitialize(String[] arguments) throws Exception {
    var constructor =
        Class.forName(arguments[0]).asSubclass(FuzzTarget.class).getDeclaredConstructor();
    constructor.setAccessible(true);
    target = constructor.newInstance();
    List<byte[]> seeds = target.seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of(arguments[1], "seed-" + i), seeds.get(i));
      // Jazzer instruments classes as they load, which it would count against an input's time
      // limit.
      target.feed(seeds.get(i).clone());
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    Objects.requireNonNull(target).feed(input);
  }
}
