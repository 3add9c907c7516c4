package bt.chip.broadcom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.testkit.Hex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatchTest {
  private static final String WRITE = "4cfc06 00002100 abcd";
  private static final String LAUNCH = "4efc04 ffffffff";

  @TempDir Path root;

  @Test
  void readsEachCommandAndPassesOverAShortTail() throws IOException {
    Patch patch = Patch.read(Files.write(root.resolve("p.hcd"), Hex.bytes(WRITE + LAUNCH + "0a")));

    assertThat(patch.commands())
        .map(command -> "%x %s".formatted(command.opcode(), Hex.of(command.parameters())))
        .containsExactly("fc4c 00002100abcd", "fc4e ffffffff");
  }

  @ParameterizedTest
  @CsvSource({
    "'', it does not end with Launch RAM",
    WRITE + ", it does not end with Launch RAM",
    WRITE + "4efc04ff, it ends inside the command at byte 9",
    "3c68746d6c3e, there is no vendor command at byte 0"
  })
  void namesTheDamage(String hex, String cause) throws IOException {
    Path file = Files.write(root.resolve("p.hcd"), Hex.bytes(hex));

    assertThatThrownBy(() -> Patch.read(file))
        .hasMessage("the firmware %s is damaged: %s; install it again", file, cause);
  }

  @Test
  void theHomeComesBeforeTheSystemAndTheBoardBeforeTheChip() throws IOException {
    Files.writeString(create("proc/device-tree/compatible"), "acme,pie-4\0brcm,bcm2711\0");
    create("home/firmware/BCM4345C0.acme,other-board.hcd");
    create("home/firmware/BCM4345C5.hcd");
    for (String better :
        List.of(
            "etc/firmware/BCM4345C0.hcd",
            "lib/firmware/brcm/BCM4345C0.hcd",
            "lib/firmware/brcm/BCM4345C0.acme,pie-4.hcd",
            "home/firmware/bcm4345c0.hcd")) {
      Path file = create(better);
      assertThat(finder().find("BCM4345C0")).isEqualTo(file);
    }
  }

  @Test
  void aMissingPatchIsNamedWithItsPlace() {
    assertThatThrownBy(() -> finder().find("4343A0"))
        .hasMessageStartingWith(
            "the firmware BCM4343A0.hcd is missing; put it in " + root.resolve("home/firmware"));
  }

  @Test
  void theSettingIsAPathFromTheHome() throws IOException {
    Path file = create("home/my patch.hcd");

    assertThat(finder().named("my patch.hcd")).isEqualTo(file);
    assertThatThrownBy(() -> finder().named("other.hcd"))
        .hasMessageEndingWith("other.hcd is missing; correct or unset broadcom.firmware");
  }

  private PatchFinder finder() {
    return new PatchFinder(root.resolve("home"), root);
  }

  private Path create(String name) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    return Files.createFile(root.resolve(name));
  }
}
