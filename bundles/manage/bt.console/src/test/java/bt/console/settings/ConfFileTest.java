package bt.console.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfFileTest {
  @TempDir Path home;

  private Path path() {
    return home.resolve("bt.conf");
  }

  private ConfStore file(String text) throws IOException {
    Files.writeString(path(), text);
    return new ConfStore(home);
  }

  private Map<String, String> read() throws IOException {
    return ConfChecks.settingsOf(new ConfStore(home).read());
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void isReadInEachUnicodeEncodingWithOrWithoutAMark(String charset) throws IOException {
    for (String mark : List.of("", "\uFEFF")) {
      Files.writeString(path(), mark + "name = 客厅\r\nautostart=no", Charset.forName(charset));
      assertThat(read()).isEqualTo(Map.of("name", "客厅", "autostart", "no"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name=Car #2",
        "\t NAME  =  Car #2 \u00a0",
        "Name: Car #2",
        "# one file\n\uFEFFname = Car #2",
        "name = \"Car #2\" # the \"good\" one",
        "name = 'Car #2'",
        "name = “Car #2”",
        "name = Car #2   # in the garage",
        "; old\n# older\n\nname = Van\rname = Car #2\nformat = 1"
      })
  void isReadAsPeopleTypeIt(String text) throws IOException {
    Files.writeString(path(), text);
    assertThat(read()).isEqualTo(Map.of("name", "Car #2"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " padded ", "a # b", "\"quoted\"", "it's", "C:\\x=y", "# 1", "客厅"})
  void aValueComesBackAsItWasSet(String value) throws IOException {
    ConfStore file = file("name = old # mine\n");
    file.set("name", value);
    file.set("other", value);
    assertThat(read()).isEqualTo(Map.of("name", value, "other", value));
  }

  @Test
  void editsKeepCommentsAndLineEndings() throws IOException {
    ConfStore file = file("# Mine\r\n  Name: Van  # why\r\n\r\nsnoop = a # for now\r\nx = 1\r\n");
    file.set("name", "Car");
    file.unset("snoop");
    file.unset("x");
    file.set("class", "0x1");
    assertThat(Files.readString(path()))
        .isEqualTo("# Mine\r\n  Name: Car  # why\r\n\r\n# for now\r\nclass = 0x1\r\n");
  }

  @Test
  void aNewFileHasAFormatAndIsTheOwnersAlone() throws IOException {
    ConfStore file = new ConfStore(home);
    file.set("pairing.pin", "0000");
    assertThat(path()).hasContent("format = 1\npairing.pin = 0000");
    assertThat(Files.getPosixFilePermissions(path()))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(home.toFile().list()).containsExactlyInAnyOrder("bt.conf", ".bt.conf.lock");
  }

  @Test
  void aLinkedFileStaysLinked() throws IOException {
    Path real = Files.writeString(home.resolve("shared.conf"), "name = a\n");
    Files.createSymbolicLink(path(), real);
    ConfStore file = new ConfStore(home);
    file.set("name", "b");
    assertThat(real).hasContent("name = b");
  }

  @Test
  void whatCannotBeReadIsRefusedWithItsPlace() throws IOException {
    assertThatThrownBy(() -> file("name = a\nFormat = 2\n").read())
        .hasMessageContaining("line 2: the file has format '2'");
    assertThatThrownBy(() -> file("\nname Car\n").read().entries())
        .hasMessageContaining("line 2: expected KEY = VALUE");
    Files.writeString(path(), "# Mine\nname = Zoë's", StandardCharsets.ISO_8859_1);
    assertThatThrownBy(this::read).hasMessageContainingAll("line 2", "save it as UTF-8");
  }

  @ParameterizedTest
  @CsvSource({
    "snoop, a.btsnoop, /base/a.btsnoop",
    "snoop, '', ''",
    "store, /var/bt, /var/bt",
    "transport, unix:lab/hci.sock, unix:/base/lab/hci.sock",
    "transport, 'serial:./pty,9600', 'serial:/base/./pty,9600'",
    "transport, 'serial:ttyUSB0,9600', 'serial:ttyUSB0,9600'",
    "name, a/b, a/b"
  })
  void relativePathsAreAnchored(String key, String value, String expected) {
    assertThat(PathSettings.anchor(key, value, Path.of("/base"))).isEqualTo(expected);
  }

  @Test
  void anyValueThatIsTakenComesBackAndDisturbsNoOther() throws IOException {
    String awkward = " \u00a0#;\"'“”‘’=:\\a客";
    Random random = new Random(1);
    for (int round = 0; round < 2000; round++) {
      String value =
          random
              .ints(random.nextInt(7), 0, awkward.length())
              .mapToObj(at -> awkward.substring(at, at + 1))
              .collect(Collectors.joining());
      ConfChecks.feed("snoop = a\nname = 'old' # mine\nclass: 1".getBytes(UTF_8), value);
    }
  }

  @Test
  void eachLimitIsNamedAndNoChangeTakesTheFilePastOne() throws IOException {
    assertThatThrownBy(() -> file("#\n".repeat(131_073)).read())
        .hasMessageContaining("at most 256 KiB");
    assertThatThrownBy(() -> file("name = " + "a".repeat(8192)).read().entries())
        .hasMessageContaining("line 1: it has more than 8192 characters");
    assertThatThrownBy(() -> file("name = a\n\0\0\0\0").read()).hasMessageContaining("zero bytes");

    String full = "#\n".repeat(131_072);
    assertThatThrownBy(() -> file(full).set("name", "Car"))
        .hasMessageContaining("would be larger than 256 KiB");
    assertThat(Files.readString(path())).isEqualTo(full);
  }
}
