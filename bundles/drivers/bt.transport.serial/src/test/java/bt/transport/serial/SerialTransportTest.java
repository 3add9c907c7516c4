package bt.transport.serial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SerialTransportTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "serial:/dev/ttyUSB0            | /dev/ttyUSB0     | 115200  | 921600  | true  | false",
        "serial:COM3,1000000            | COM3             | 1000000 | 1000000 | true  | false",
        "serial:/dev/by-path/1:2,noflow | /dev/by-path/1:2 | 115200  | 460800  | false | false",
        "serial:ttyS0, NoFlow, 921600   | ttyS0            | 921600  | 921600  | false | false",
        "serial:ttyS0,H5                | ttyS0            | 115200  | 115200  | false | true",
        "serial:ttyS0,9600,h5,noparity  | ttyS0            | 9600    | 9600    | false | false"
      })
  void readsASpec(String text, String port, int first, int wanted, boolean flow, boolean parity)
      throws IOException {
    assertThat(SerialSpec.parse(text))
        .extracting(
            SerialSpec::port,
            SerialSpec::firstBaud,
            SerialSpec::wantedBaud,
            SerialSpec::flowControl,
            SerialSpec::evenParity)
        .containsExactly(port, first, wanted, flow, parity);
  }

  @Test
  void aColdChipAndAWarmOneAreTheFirstTwoGuesses() throws IOException {
    assertThat(SerialSpec.parse("serial:p").likelyBauds()).startsWith(115_200, 921_600);
    assertThat(SerialSpec.parse("serial:p,3000000").likelyBauds())
        .startsWith(3_000_000, 115_200)
        .doesNotHaveDuplicates();
    assertThat(SerialSpec.parse("serial:p,3000000,h5").likelyBauds()).containsExactly(3_000_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "serial               | it is not serial:PORT",
        "serial:,9600         | it is not serial:PORT",
        "serial:p,fast        | 'fast' is not a baud rate, h5, noflow or noparity",
        "serial:p,0           | '0' is not a baud rate",
        "serial:p,99999999999 | '99999999999' is not a baud rate",
        "serial:p,9600,19200  | it has two baud rates"
      })
  void namesTheMistakeInASpec(String spec, String explanation) {
    assertFails(spec, explanation);
  }

  @Test
  void aMissingPortIsNotTakenForItsNamesakeInDev() {
    assertFails("serial:" + folder.resolve("null"), "there is no such port; plug");
  }

  @Test
  void refusesAnOrdinaryFileAndAFolder() throws IOException {
    assertFails("serial:" + Files.createFile(folder.resolve("song")), "it is not a serial port");
    assertFails("serial:" + folder, "it is not a serial port");
  }

  @Test
  void readsTheErrorCodesOfEachSystem() {
    assertThat(OpenFailure.ofPosix(13)).contains(OpenFailure.DENIED);
    assertThat(OpenFailure.ofPosix(16)).contains(OpenFailure.BUSY);
    assertThat(OpenFailure.ofPosix(5)).isEmpty();
    assertThat(OpenFailure.ofWindows(5)).contains(OpenFailure.BUSY);
    assertThat(OpenFailure.ofWindows(2)).contains(OpenFailure.MISSING);
  }

  static void assertFails(String spec, String explanation) {
    assertThatThrownBy(() -> new SerialTransport().open(spec, new Inbox()))
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith("cannot open " + spec + ": " + explanation);
  }
}
