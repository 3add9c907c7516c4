package bt.itest.interop.harness;

import bt.api.file.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Gives a test a folder, processes, homes and Linux peers, and clears them away after it.
 *
 * <pre>{@code
 * @RegisterExtension final Bench bench = new Bench();
 *
 * Linux linux = bench.linux(Air.RADIO);
 * Home home = bench.home().run(linux.transport());
 * home.bt("pair", linux.address());
 * }</pre>
 *
 * <p>Logs and captures end up in {@code itest/target/interop/CLASS.TEST}, with a file named {@code
 * FAILED} if the test did.
 */
public final class Bench implements BeforeEachCallback, AfterEachCallback {
  /** How long to wait for a condition. An emulated guest on a busy machine is slow. */
  public static final Duration PATIENCE = Duration.ofSeconds(90);

  static final Path CHECKOUT = Path.of(System.getProperty("bt.root"));
  static final Path EVIDENCE = CHECKOUT.resolve("itest/target/interop");

  private final List<Linux> peers = new ArrayList<>();
  private Workspace workspace;

  private int homes;

  /** A file in the test's folder, which is every process's working folder. */
  public Path file(String name) {
    return workspace.file(name);
  }

  /** Starts a program on this machine. */
  public Job start(String... command) {
    return workspace.start(Path.of(command[0]).getFileName().toString(), List.of(command));
  }

  /** A new, empty home for {@code bt}. */
  public Home home() {
    return new Home(workspace, "home" + ++homes);
  }

  /** Linux, knowing no device. Tests share its guest, which boots when it is first needed. */
  public Linux linux(Air air) {
    Linux linux = new Linux(Guests.OF_THIS_JVM.on(air));
    peers.add(linux);
    return linux;
  }

  public Capture capture(Path btsnoop) {
    return new Capture(workspace, btsnoop);
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    workspace = new Workspace();
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    Path evidence = EVIDENCE.resolve(nameOf(context));
    Folders.delete(evidence);
    boolean passed = false;
    try {
      workspace.close(evidence);
      if (context.getExecutionException().isEmpty()) {
        peers.forEach(Linux::reset);
        passed = true;
      }
    } finally {
      if (!passed) {
        Files.writeString(evidence.resolve("FAILED"), context.getDisplayName() + "\n");
        // Whatever state the failure has left in a guest must not fail the next test.
        Guests.OF_THIS_JVM.discard(evidence);
      }
    }
  }

  private static String nameOf(ExtensionContext context) {
    String test =
        context.getRequiredTestClass().getSimpleName()
            + "."
            + context.getRequiredTestMethod().getName();
    // The id of a parameterised test ends in its number.
    String id = context.getUniqueId();
    return id.contains("#") ? test + "-" + id.replaceAll(".*#|]", "") : test;
  }
}
