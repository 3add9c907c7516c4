package bt.lyrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OffsetFileTest {
  private static final Address CAR = Address.parse("00:11:22:33:44:55");
  private static final Address VAN = Address.parse("00:11:22:33:44:66");

  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void name() {
    file = folder.resolve("lyric-offsets");
  }

  @Test
  void twoVersionsKeepEachOthersOffsetsAndZeroRemovesOne() throws IOException {
    OffsetFile old = new OffsetFile(file);
    OffsetFile successor = new OffsetFile(file);
    old.set(CAR, Duration.ofMillis(-250));
    successor.set(VAN, Duration.ofMinutes(1));
    assertThat(file).hasContent("00:11:22:33:44:55=-250\n00:11:22:33:44:66=60000\nformat=1\n");
    successor.set(VAN, Duration.ZERO);
    assertThat(file).hasContent("00:11:22:33:44:55=-250\nformat=1\n");
    assertThat(new OffsetFile(file).get(CAR)).hasMillis(-250);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "00:11:22:33:44:55=25", "car=25\nformat=1"})
  void aDamagedFileIsSetAside(String text) throws IOException {
    OffsetFile offsets = new OffsetFile(Files.writeString(file, text));
    assertThat(offsets.get(CAR)).isZero();
    offsets.set(VAN, Duration.ofMillis(5));
    assertThat(folder.resolve("lyric-offsets.damaged-1")).hasContent(text);
    assertThat(new OffsetFile(file).get(VAN)).hasMillis(5);
  }

  @Test
  void aLaterFormatIsLeftUntouched() throws IOException {
    OffsetFile offsets = new OffsetFile(Files.writeString(file, "whatever\nformat=2\n"));
    assertThatThrownBy(() -> offsets.set(CAR, Duration.ofMillis(5)))
        .hasMessageContaining("later version");
    assertThat(file).hasContent("whatever\nformat=2\n");
    assertThat(offsets.get(CAR)).isZero();
  }
}
