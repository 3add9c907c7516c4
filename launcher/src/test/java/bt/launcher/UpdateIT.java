package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.vendor.Jar;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Updates of the built-in bundles, with the simulated car connected. */
class UpdateIT {
  private static final int SWAPS = Integer.getInteger("bt.swaps", 50);
  private static final int WARM_UP = 20;

  /** What 1,000 swaps would pass by losing a quarter of a kilobyte each. */
  private static final long HEAP_SLACK = 256 * 1024;

  /** Java 17's shared method handles each keep the last record class that they were adapted to. */
  private static final int LOADER_SLACK = 3;

  private Shell shell;
  private Drive drive;

  @BeforeEach
  void connect(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    // The JDK's soft caches keep old classes until the heap is short; here each collection empties
    // them.
    shell.javaOption("-XX:SoftRefLRUPolicyMSPerMB=0");
    drive = new Drive(shell);
  }

  @AfterEach
  void close() {
    shell.close();
  }

  @Test
  void theLayersBelowTheProfilesCycleTheAdapterAndRestoreItsConnections() throws IOException {
    drive.awaitConnected();
    for (String name : List.of("bt.core", "bt.hci", "bt.radio")) {
      shell.ask("install", "--force", name);
      drive.awaitConnected();
    }
    assertThat(drive.stack.err()).doesNotContain("ERROR");

    Path hollow = Jar.bundle("bt.radio", "9").write(shell.folder.resolve("radio.jar"));
    assertThat(shell.call("install", hollow).err())
        .hasLineCount(1)
        .contains("adapter default did not come back");
    drive.awaitConnected();

    drive.play();
    long heard = drive.heard();
    shell.ask("install", "--force", "bt.transport.serial");
    drive.assertPlaysOn(heard);

    shell.ask("off");
    shell.ask("install", "--force", "bt.core");
    assertThat(shell.ask("status", "--json")).contains("\"state\":\"OFF\"");
  }

  @Test
  void swapsLeaveNothingBehind() throws IOException {
    drive.play();
    long loaders = Drive.number("loaders", shell.ask("footprint"));
    // The first swaps load the JDK's and the installer's own classes.
    swap(WARM_UP);
    String before = shell.ask("footprint");
    long stored = filesInHome();
    long heard = drive.heard();

    swap(SWAPS);

    drive.assertPlaysOn(heard);
    assertThat(filesInHome()).isEqualTo(stored);
    try {
      // Idle workers end by themselves.
      Await.until("all is back", () -> isBack(loaders, before, shell.ask("footprint")));
    } finally {
      System.out.println("loaders before any swap: " + loaders);
      System.out.printf("before the swaps:%n%s%nafter them:%n%s", before, shell.ask("footprint"));
    }
  }

  /**
   * Of every ten, two update A2DP, one each AVRCP and GATT, and the rest the codec and the lyrics.
   */
  private void swap(int times) throws IOException {
    for (int i = 0; i < times; i++) {
      switch (i % 10) {
        case 0 -> {
          Jar build = Jar.copyOf(Shell.builtIn("bt.profile.a2dp")).header("Build", "b" + i);
          shell.ask("install", "--force", build.write(shell.folder.resolve("a2dp.jar")));
        }
        case 3 -> shell.ask("install", "--force", "bt.profile.avrcp");
        case 5 -> shell.ask("rollback", "bt.profile.a2dp");
        case 8 -> shell.ask("install", "--force", "bt.profile.gatt");
        default -> shell.ask("install", "--force", i % 2 == 0 ? "bt.codec.sbc" : "bt.lyrics");
      }
    }
  }

  private static boolean isBack(long loaders, String before, String after) {
    assertThat(before + after).doesNotContain("=?");
    return Drive.number("loaders", after) <= loaders + LOADER_SLACK
        && Stream.of("threads", "files")
            .allMatch(what -> Drive.number(what, after) <= Drive.number(what, before))
        && Drive.number("heap", after) <= Drive.number("heap", before) + HEAP_SLACK;
  }

  /** With Felix's cache. */
  private long filesInHome() throws IOException {
    try (Stream<Path> files = Files.walk(shell.home)) {
      return files.count();
    }
  }
}
