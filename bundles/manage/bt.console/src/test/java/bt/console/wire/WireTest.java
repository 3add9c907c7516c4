package bt.console.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WireTest {
  private final ByteArrayOutputStream sent = new ByteArrayOutputStream();

  private Wire wire(String incoming) {
    byte[] bytes = HexFormat.of().parseHex(incoming);
    return new Wire(
        Channels.newChannel(new ByteArrayInputStream(bytes)), Channels.newChannel(sent));
  }

  @Test
  void versionOneKeepsItsBytes() throws IOException {
    String bytes = "5100000007" + "0102" + "2f" + "006f6e" + "00";
    Request request = new Request(List.of("on", ""), "/", false, false, true);
    wire("").write(request.toFrame());
    assertThat(HexFormat.of().formatHex(sent.toByteArray())).isEqualTo(bytes);
    assertThat(Request.from(wire(bytes).read())).isEqualTo(request);
  }

  @ParameterizedTest
  @CsvSource({
    "517fffffff, longer than",
    "51ffffffff, longer than",
    "0000000000, unknown kind",
    "510000000401, closed",
    "510000000101, not a request",
    "49000000020100, not a request"
  })
  void aBadFrameIsRefused(String bytes, String why) {
    assertThatThrownBy(() -> Request.from(wire(bytes).read()))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(why);
  }

  @Test
  void aSocketWorksAtAPathTooLongForTheSystem(@TempDir Path folder) throws IOException {
    Path socket = Files.createDirectory(folder.resolve("deep".repeat(40))).resolve("control.sock");
    try (ServerSocketChannel server = UnixSockets.listen(socket);
        SocketChannel client = UnixSockets.connect(socket);
        SocketChannel served = server.accept()) {
      new Wire(client, client).write(Frame.exit(2));
      assertThat(new Wire(served, served).read().data()).containsExactly(2);
      assertThat(socket).exists();
    }
  }

  @Test
  void anyRequestComesBack() throws IOException {
    Random random = new Random(1);
    Supplier<String> word =
        () ->
            random
                .ints(random.nextInt(5), 1, 0xD800)
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
    for (int round = 0; round < 500; round++) {
      Request request =
          new Request(
              Stream.generate(word).limit(random.nextInt(5)).toList(),
              word.get(),
              random.nextBoolean(),
              random.nextBoolean(),
              random.nextBoolean());
      sent.reset();
      wire("").write(request.toFrame());
      assertThat(Request.from(wire(HexFormat.of().formatHex(sent.toByteArray())).read()))
          .isEqualTo(request);
    }
  }
}
