package bt.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import bt.deploy.command.DropFolder;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DropFolderTest extends InFelix {
  private Path drop;
  private DropFolder watcher;

  @BeforeEach
  void makeFolder() throws IOException {
    drop = Files.createDirectories(home.resolve("drop"));
    watcher =
        new DropFolder(drop, new InstallerService(deployer, right -> {}), Duration.ofMillis(20));
  }

  @AfterEach
  void stopWatching() throws IOException {
    watcher.close();
  }

  private void awaitInstalled(String file) {
    Await.until(
        file + " is installed",
        () ->
            Files.notExists(drop.resolve(file))
                && Files.notExists(drop.resolve("refused/" + file)));
  }

  @Test
  void aHalfCopiedJarWaitsForItsRest() throws IOException {
    byte[] whole = Files.readAllBytes(jar("slow", "1"));
    Path slow = Files.write(drop.resolve("slow.jar"), Arrays.copyOf(whole, 100));
    Files.move(jar("hidden", "1"), drop.resolve(".hidden.jar"));
    Files.move(jar("partial", "1"), drop.resolve("partial.jar.part"));
    Files.move(jar("user", "1", "Import-Package: p"), drop.resolve("a user.JAR"));
    Files.move(jar("lib", "1", "Export-Package: p"), drop.resolve("lib.jar"));
    watcher.run();
    awaitInstalled("lib.jar");
    assertThat(store.read().entries()).containsOnlyKeys("lib", "user");

    Files.write(slow, Arrays.copyOfRange(whole, 100, whole.length), StandardOpenOption.APPEND);
    awaitInstalled("slow.jar");
    assertThat(store.read().entries()).containsOnlyKeys("lib", "user", "slow");
  }

  @Test
  void aRefusedJarIsKeptAndNotTriedAgain() throws IOException {
    watcher.run();
    Files.move(jar("bad", "1", "Import-Package: gone"), drop.resolve("bad.jar"));
    Await.until("it is taken", () -> Files.notExists(drop.resolve("bad.jar")));
    Files.move(jar("good", "1"), drop.resolve("good.jar"));
    awaitInstalled("good.jar");
    assertThat(drop.resolve("refused/bad.jar")).exists();
    assertThat(bundles()).containsExactly("good 1.0.0 ACTIVE installed");
  }

  @Test
  void aDeletedFolderIsMadeAgain() throws IOException {
    watcher.run();
    Files.delete(drop);
    Await.until("the folder is back", () -> Files.isDirectory(drop));
    Files.move(jar("a", "1"), drop.resolve("a.jar"));
    awaitInstalled("a.jar");
    assertThat(bundles()).containsExactly("a 1.0.0 ACTIVE installed");
  }
}
