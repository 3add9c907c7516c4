package bt.transport.serial;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.port.Port;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SerialFinderTest {
  @TempDir Path root;

  private Path write(String file, String text) throws IOException {
    Files.createDirectories(root.resolve(file).getParent());
    return Files.writeString(root.resolve(file), text + "\n");
  }

  private void link(String from, Path to) throws IOException {
    Files.createDirectories(root.resolve(from).getParent());
    Files.createSymbolicLink(root.resolve(from), to);
  }

  @Test
  void listsRealPortsUnderTheirLastingNames() throws IOException {
    write("sys/class/tty/console/active", "tty0 ttyS0");
    write("sys/class/tty/tty0/uevent", "");
    for (String port : List.of("ttyS0", "ttyS1", "ttyS2")) {
      write("sys/class/tty/" + port + "/device/uevent", "");
      write("sys/class/tty/" + port + "/type", port.equals("ttyS1") ? "0" : "4");
    }
    write("sys/devices/1-1/product", "nRF52 board");
    link(
        "sys/class/tty/ttyUSB0/device",
        write("sys/devices/1-1/1-1:1.0/ttyUSB0/uevent", "").getParent());
    link("dev/serial/by-id/usb-board", write("dev/ttyUSB0", ""));

    List<Port> ports = new SerialFinder(root).ports();

    assertThat(ports).hasSize(3);
    assertThat(ports.get(0).problem().orElseThrow()).contains("the system's console");
    assertThat(ports.get(1).problem().orElseThrow()).contains("no device file");
    assertThat(ports.get(2))
        .isEqualTo(
            new Port(
                "serial:" + root.resolve("dev/serial/by-id/usb-board"),
                "nRF52 board",
                Optional.empty()));
  }

  @Test
  void triesTheGivenRateFirstAndNeverTheSameSetting() {
    SerialFinder finder = new SerialFinder(root);
    assertThat(finder.alternatives("serial:a,57600,h5"))
        .startsWith(
            "serial:a,57600", "serial:a,57600,noflow", "serial:a,57600,h5,noparity", "serial:a")
        .doesNotContain("serial:a,57600,h5");
    assertThat(finder.alternatives("serial:a")).startsWith("serial:a,noflow", "serial:a,h5");
    assertThat(finder.alternatives("linux:hci0")).isEmpty();
  }
}
