package bt.transport.serial;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.hci.transport.Uart;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** socat's standard streams play the controller behind a pty. */
@Tag("interop")
class PseudoTerminalTest {
  private final Inbox inbox = new Inbox();
  @TempDir Path folder;
  private Path link;
  private Process socat;

  @BeforeEach
  void plugIn() throws IOException {
    link = folder.resolve("tty");
    // Left in cooked mode: making it raw is the transport's job.
    socat = new ProcessBuilder("socat", "STDIO", "PTY,link=" + link).start();
    Await.until("socat makes its pty", () -> Files.exists(link));
  }

  @AfterEach
  void unplug() throws InterruptedException {
    socat.destroyForcibly().waitFor();
  }

  @Test
  void carriesEveryByteValueBothWays() throws IOException {
    ByteBuffer frame = ByteBuffer.allocate(5 + 1021).put(Hex.bytes("02 0100 fd03"));
    while (frame.hasRemaining()) {
      frame.put((byte) frame.position());
    }
    byte[] packet = Arrays.copyOfRange(frame.array(), 1, frame.capacity());
    try (HciPort port = open(",1000000")) {
      port.send(new HciPacket(HciPacket.Type.ACL, packet));
      assertThat(socat.getInputStream().readNBytes(frame.capacity())).isEqualTo(frame.array());

      socat.getOutputStream().write(frame.array());
      socat.getOutputStream().flush();
      Await.until("the packet arrives", () -> !inbox.packets.isEmpty());
      assertThat(inbox.packets.get(0).bytes()).isEqualTo(packet);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'', 115200, crtscts",
    "',921600,noflow', 921600, -crtscts",
    "',h5', 115200, -crtscts"
  })
  void setsTheLineUp(String options, int baud, String flow) throws IOException {
    HciPort port = open(options);
    try (port) {
      assertThat(stty())
          .contains("speed " + baud + " ", " " + flow + " ", " cs8 ", "-parenb", "-cstopb")
          .contains("min = 1; time = 0;");
    }
  }

  @Test
  void changesItsRateWhileItIsReading() throws IOException {
    try (HciPort port = open("")) {
      Uart uart = port.uart().orElseThrow();
      uart.setBaud(3_000_000);
      port.send(new HciPacket(HciPacket.Type.COMMAND, Hex.bytes("030c00")));
      assertThat(Hex.of(socat.getInputStream().readNBytes(4))).isEqualTo("01030c00");
      assertThat(stty()).contains("speed 3000000 ", " crtscts ", "min = 1; time = 0;");

      assertThatThrownBy(() -> Await.result(uart.setBaud(0)))
          .hasMessageContaining("does not take 0 baud");
      assertThat(uart.baud()).isEqualTo(3_000_000);
      socat.getOutputStream().write(Hex.bytes("04 0e0401030c00"));
      socat.getOutputStream().flush();
      Await.until("the answer arrives", () -> !inbox.packets.isEmpty());
    }
  }

  @Test
  void reportsUnpluggingAndLeavesNoThread() throws Exception {
    HciPort port = open("");
    try (port) {
      unplug();
      assertThat(Await.result(inbox.loss)).hasMessageContaining("the port has gone");
      awaitNoThread();
    }
  }

  @Test
  void closingReleasesAWriterThatTheControllerHoldsUp() throws IOException {
    try (HciPort port = open("")) {
      for (int i = 0; i < 1000; i++) {
        port.send(new HciPacket(HciPacket.Type.ACL, Arrays.copyOf(Hex.bytes("0100 0004"), 1028)));
      }
      assertThat(socat.getInputStream().read()).isEqualTo(HciPacket.Type.ACL.indicator());
    }
    awaitNoThread();
    assertThat(inbox.loss).isNotDone();
  }

  @Test
  void opensAgainRightAfterClosing() throws IOException {
    for (int i = 0; i < 10; i++) {
      open("").close();
    }
    try (HciPort port = open("")) {
      port.send(new HciPacket(HciPacket.Type.COMMAND, Hex.bytes("030c00")));
      assertThat(Hex.of(socat.getInputStream().readNBytes(4))).isEqualTo("01030c00");
    }
    assertThat(inbox.loss).isNotDone();
  }

  @Test
  void namesAPortThatAnotherAdapterHolds() throws IOException {
    HciPort port = open("");
    try (port) {
      SerialTransportTest.assertFails("serial:" + link, "the port is in use; stop what holds it");
    }
  }

  @Test
  void namesAPortThatAnotherProcessHolds() throws IOException {
    Process holder = new ProcessBuilder("flock", link.toString(), "-c", "echo; read _").start();
    try {
      assertThat(holder.getInputStream().read()).isEqualTo('\n');
      SerialTransportTest.assertFails("serial:" + link, "the port is in use");
    } finally {
      holder.getOutputStream().close();
    }
  }

  private String stty() throws IOException {
    Process stty = new ProcessBuilder("stty", "-a", "-F", link.toString()).start();
    return new String(stty.getInputStream().readAllBytes(), UTF_8).replace('\n', ' ');
  }

  private HciPort open(String options) throws IOException {
    return new SerialTransport().open("serial:" + link + options, inbox);
  }

  private static void awaitNoThread() {
    Await.until(
        "the port's threads end",
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().matches("bt-h[45].*")));
  }
}
