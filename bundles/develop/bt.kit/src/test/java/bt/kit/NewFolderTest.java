package bt.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NewFolderTest {
  private static final Map<String, String> TEXTS = Map.of("src/a.txt", "new");

  @TempDir Path root;

  @Test
  void fillsAnEmptyFolderOrMakesOne() throws IOException {
    NewFolder.fill(root, TEXTS, Map.of());
    NewFolder.fill(root.resolve("x/y"), Map.of(), Map.of("lib/copy", root.resolve("src/a.txt")));

    assertThat(root.resolve("x/y/lib/copy")).hasContent("new");
  }

  @Test
  void leavesAFolderThatIsNotEmptyAsItIs() throws IOException {
    Path mine =
        Files.writeString(Files.createDirectory(root.resolve("src")).resolve("a.txt"), "mine");

    assertThatIOException()
        .isThrownBy(() -> NewFolder.fill(root, TEXTS, Map.of()))
        .withMessage(
            "cannot make a project in %s: it is not empty (it has src); name a new or empty folder",
            root);
    assertThat(mine).hasContent("mine");
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "file/below"})
  void leavesAFileThatIsInTheWay(String folder) throws IOException {
    Path file = Files.writeString(root.resolve("file"), "mine");

    assertThatIOException()
        .isThrownBy(() -> NewFolder.fill(root.resolve(folder), TEXTS, Map.of()))
        .withMessageEndingWith(file + " is not a folder");
    assertThat(file).hasContent("mine");
  }

  /** Permissions would not stop root, as whom the tests may run. */
  @Test
  void saysWhyTheSystemRefuses() {
    Path folder = root.resolve("new").resolve("x".repeat(300));

    assertThatIOException()
        .isThrownBy(() -> NewFolder.fill(folder, TEXTS, Map.of()))
        .withMessage("cannot make a project in %s: file name too long", folder);
    assertThat(root).isEmptyDirectory();
  }

  @Test
  void aFailureHalfwayTakesEverythingBack() {
    assertThatIOException()
        .isThrownBy(
            () -> NewFolder.fill(root.resolve("x/y"), TEXTS, Map.of("b", root.resolve("gone"))))
        .withMessageEndingWith("gone: no such file or folder");
    assertThat(root).isEmptyDirectory();
  }
}
