package bt.radio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.radio.air.chip.Model;
import bt.testkit.Hex;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class RadioServerTest {
  @TempDir Path folder;
  private final BlockingQueue<String> news = new LinkedBlockingQueue<>();
  private Thread server = new Thread(() -> {});

  @AfterEach
  void stop() throws InterruptedException {
    server.interrupt();
    server.join();
  }

  @Test
  void eachClientGetsTheLowestFreeAddress() throws Exception {
    String listening = serve("tcp:0");
    assertThat(listening).startsWith("listening on tcp:127.0.0.1:");
    SocketAddress where =
        new InetSocketAddress(
            InetAddress.getLoopbackAddress(), Integer.parseInt(listening.replaceAll(".*:", "")));
    try (SocketChannel first = SocketChannel.open(where)) {
      assertThat(addressOf(first)).isEqualTo("01000000bd02");
      try (SocketChannel second = SocketChannel.open(where)) {
        assertThat(addressOf(second)).isEqualTo("02000000bd02");
        first.shutdownOutput();
        assertThat(List.of(news.take(), news.take(), news.take()))
            .containsExactly(
                "02:BD:00:00:00:01 joined",
                "02:BD:00:00:00:02 joined",
                "02:BD:00:00:00:01 left: it hung up");
        try (SocketChannel again = SocketChannel.open(where)) {
          assertThat(addressOf(again)).isEqualTo("01000000bd02");
        }
      }
    }
  }

  @Test
  void aStaleSocketIsReplacedByAPrivateOneThatGoesWithTheRadio() throws Exception {
    Path file = folder.resolve("radio.sock");
    try (ServerSocketChannel stale = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      stale.bind(UnixDomainSocketAddress.of(file));
    }
    assertThat(serve("unix:radio.sock")).isEqualTo("listening on unix:" + file);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    try (SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(file))) {
      assertThat(addressOf(client)).isEqualTo("01000000bd02");
      assertThatThrownBy(() -> Listener.open("unix:radio.sock", folder::resolve))
          .hasMessageContaining("another program is listening there");
      stop();
      assertThat(news).contains("stopping");
      assertThat(client.read(ByteBuffer.allocate(1))).isEqualTo(-1);
    }
    assertThat(file).doesNotExist();
  }

  @Test
  void anOrdinaryFileIsLeftAlone() throws IOException {
    Path file = Files.writeString(folder.resolve("notes"), "mine");
    assertThatThrownBy(() -> Listener.open("unix:notes", folder::resolve))
        .hasMessageContaining("not a socket");
    assertThat(file).hasContent("mine");
  }

  @Test
  void plannedFaultsHitTheirControllerAtTheirTime() throws Exception {
    serve("unix:radio.sock", "after=1,hardware-error=7", "02:BD:00:00:00:02,unplug");
    SocketAddress where = UnixDomainSocketAddress.of(folder.resolve("radio.sock"));
    try (SocketChannel first = SocketChannel.open(where)) {
      assertThat(Hex.of(Channels.newInputStream(first).readNBytes(4))).isEqualTo("04100107");
      for (int attempt = 0; attempt < 2; attempt++) {
        try (SocketChannel second = SocketChannel.open(where)) {
          assertThat(second.read(ByteBuffer.allocate(1))).isEqualTo(-1);
        }
      }
      assertThat(addressOf(first)).isEqualTo("01000000bd02");
      assertThat(news)
          .contains("turned a client away: virtual controller 02:BD:00:00:00:02 is unplugged");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "after=5 | names no fault",
        "melt | 'melt' is no fault; use drop=PERCENT",
        "drop | is no fault",
        "stall=1 | is no fault",
        "hci-unplug | is no fault",
        "stall, | is no fault",
        "drop=101 | needs a percentage from 0 to 100",
        "corrupt=NaN | needs a percentage",
        "delay=-1 | needs a whole number from 0 to 3600000",
        "hardware-error=256 | from 0 to 255",
        "seed=99999999999999999999 | needs a whole number"
      })
  void aWrongFaultIsWrongUsage(String fault, String problem) {
    assertThatThrownBy(
            () -> new CommandLine(new RadioCommand()).parseArgs("tcp:0", "--fault", fault))
        .isInstanceOf(CommandLine.ParameterException.class)
        .hasMessageContaining(problem);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "virtual", "tcp:", "tcp:host", "tcp:70000", "unix:"})
  void aWrongSpecIsWrongUsage(String spec) {
    assertThatThrownBy(() -> new CommandLine(new RadioCommand()).parseArgs(spec))
        .isInstanceOf(CommandLine.ParameterException.class)
        .hasMessageContaining("tcp:PORT, tcp:HOST:PORT or unix:PATH");
  }

  private String serve(String spec, String... faults) throws IOException, InterruptedException {
    Listener listener = Listener.open(spec, folder::resolve);
    server =
        new Thread(
            () -> {
              try (listener) {
                new RadioServer(
                        Model.DUAL_MODE,
                        false,
                        Stream.of(faults).map(PlannedFaults::parse).toList(),
                        news::add)
                    .serve(listener);
              } catch (IOException e) {
                news.add(e.toString());
              }
            });
    server.start();
    return news.take();
  }

  private static String addressOf(SocketChannel client) throws IOException {
    client.write(ByteBuffer.wrap(Hex.bytes("01 0910 00")));
    String event = Hex.of(Channels.newInputStream(client).readNBytes(13));
    assertThat(event).startsWith("040e0a01091000");
    return event.substring(14);
  }
}
