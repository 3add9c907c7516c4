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
        "serial:/dev/ttyUSB0             | /dev/ttyUSB0 | 115200  | true",
        "serial:COM3,1000000             | COM3         | 1000000 | true",
        "serial:/dev/by-path/1:2,noflow  | /dev/by-path/1:2 | 115200  | false",
        "serial:ttyS0, NoFlow, 921600    | ttyS0        | 921600  | false"
      })
  void readsASpec(String text, String port, int baud, boolean flowControl) throws IOException {
    assertThat(SerialSpec.parse(text)).isEqualTo(new SerialSpec(text, port, baud, flowControl));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "serial               | it is not serial:PORT",
        "serial:,9600         | it is not serial:PORT",
        "serial:p,fast        | 'fast' is neither a baud rate nor noflow",
        "serial:p,0           | '0' is neither",
        "serial:p,99999999999 | '99999999999' is neither",
        "serial:p,9600,19200  | it has two baud rates",
        "serial:p,9600,h5     | H5 (three-wire) is not supported; set the controller to H4"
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
