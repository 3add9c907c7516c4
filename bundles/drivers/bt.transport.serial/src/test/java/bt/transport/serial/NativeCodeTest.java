package bt.transport.serial;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class NativeCodeTest {
  @Test
  void theLibraryComesFromAPrivateFolderOfWhichNothingIsLeft() throws IOException {
    String temporary = System.getProperty("java.io.tmpdir");

    assertThat(NativeCode.load()).isTrue();

    assertThat(System.getProperty("java.io.tmpdir")).isEqualTo(temporary);
    assertThat(Files.readAllLines(Path.of("/proc/self/maps")))
        .filteredOn(line -> line.contains("libjSerialComm"))
        .isNotEmpty()
        .allMatch(line -> line.contains("/bluedock-serial") && line.endsWith("(deleted)"));
  }
}
