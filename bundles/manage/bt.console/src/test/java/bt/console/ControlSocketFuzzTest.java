package bt.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.Commands.Need;
import bt.console.command.adapter.RadioTestCommand;
import bt.console.command.config.ConfigCommand;
import bt.console.command.config.RunCommand;
import bt.console.command.device.PolicyCommand;
import bt.console.command.discovery.AdvertiseCommand;
import bt.console.command.discovery.ScanCommand;
import bt.console.command.gatt.GattCommand;
import bt.console.command.pairing.PairCommand;
import bt.console.command.pairing.PairableCommand;
import bt.console.settings.ConfChecks;
import bt.console.wire.Frame;
import bt.console.wire.Frame.Kind;
import bt.console.wire.Request;
import bt.console.wire.Wire;
import bt.fuzz.FuzzTarget;
import bt.fuzz.Packets;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine;

/**
 * The first byte says what the rest is: all that a client sends; a request's words, which the real
 * commands parse; or bt.conf, and a value to set in it.
 */
class ControlSocketFuzzTest extends FuzzTarget {
  private static final byte STREAM = 0;
  private static final byte WORDS = 1;
  private static final byte CONF = 2;

  /** They are parsed and then handed back to the client, so they need no stack. */
  private static final Map<String, Supplier<Command>> REAL =
      Map.of(
          "advertise", AdvertiseCommand::new,
          "config", () -> new ConfigCommand(null),
          "gatt", GattCommand::new,
          "pair", PairCommand::new,
          "pairable", PairableCommand::new,
          "policy", PolicyCommand::new,
          "run", () -> new RunCommand(null),
          "scan", ScanCommand::new,
          "test", RadioTestCommand::new);

  @CommandLine.Command(description = "Repeats its words.")
  static final class Echo implements Command {
    @CommandLine.Parameters List<String> words = List.of();

    @Override
    public void run(Invocation user) throws IOException {
      String text = String.join(" ", words);
      user.print(text);
      user.progress(text);
      user.printJson(words);
      user.output().write(text.getBytes(UTF_8));
      // The client's stream has ended by now, which interrupts this.
      user.note("read " + user.input().read());
    }
  }

  @Override
  protected List<byte[]> seeds() throws IOException {
    List<byte[]> seeds = new ArrayList<>();
    seeds.add(
        seed(
            STREAM,
            bytesOf(
                request("echo", "车\u001b[2J\r"),
                Frame.of(Kind.INPUT, "yes"),
                Frame.of(Kind.INTERRUPT))));
    seeds.add(seed(STREAM, bytesOf(request("--version"), Frame.exit(0))));
    Stream.of(
            "help gatt read",
            "echo a b",
            "ecko",
            "config set --user bob name Den",
            "gatt write 00:11:22:33:44:55 2a37 01ff",
            "pair --le car",
            "pairable 30",
            "policy car spp forbidden",
            "run --set a=b --profiles gatt",
            "scan --le --seconds 2 --json",
            "test tx --channel 19",
            "advertise --name x")
        .forEach(line -> seeds.add(seed(WORDS, line.replace(' ', '\0').getBytes(UTF_8))));
    String conf =
        "format = 1\r\n; mine\r\n Name: “客厅” # why\r\nsnoop = 'a b' ; now\r\nx.y=Car #2 # z\r\n";
    for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16)) {
      seeds.add(seed(CONF, Packets.join(conf.getBytes(charset), " it's # \"1\"".getBytes(UTF_8))));
    }
    return seeds;
  }

  @Override
  protected void feed(byte[] input) throws IOException {
    if (input.length == 0) {
      return;
    }
    byte[] rest = Arrays.copyOfRange(input, 1, input.length);
    switch (input[0]) {
      case CONF -> {
        List<byte[]> parts = Packets.split(rest);
        ConfChecks.feed(parts.get(0), new String(parts.get(parts.size() - 1), UTF_8));
      }
      case WORDS -> serve(bytesOf(request(new String(rest, UTF_8).split("\0", -1))));
      default -> serve(rest);
    }
  }

  private static void serve(byte[] fromClient) throws IOException {
    Bench bench = new Bench();
    REAL.forEach((name, command) -> bench.add(name, Need.STANDALONE, command));
    bench.add("echo", Need.EITHER, Echo::new);
    ByteArrayOutputStream answer = new ByteArrayOutputStream();
    Session session = new Session(wire(fromClient, answer), bench.client);

    assertThat(session.admit()).isTrue();
    session.readAll();
    session.answer(new Dispatcher(bench)::run);
    Thread.interrupted();
    session.writeAll();

    assertThat(session.ended()).isDone();
    assertThat(bench.inUse).hasValue(0);
    check(wire(answer.toByteArray(), new ByteArrayOutputStream()));
  }

  /**
   * Every request is answered to its end, with no defect's message and nothing that steers a
   * terminal.
   */
  private static void check(Wire answer) throws IOException {
    Frame frame = answer.read();
    for (; frame.kind() != Kind.EXIT && frame.kind() != Kind.STANDALONE; frame = answer.read()) {
      assertThat(frame.kind()).isIn(Kind.OUTPUT, Kind.ERROR, Kind.PROGRESS, Kind.READ);
      if (frame.kind() == Kind.ERROR || frame.kind() == Kind.PROGRESS) {
        assertThat(frame.text())
            .doesNotStartWith("bt: the command broke")
            .doesNotContain("\u001b", "\r");
      }
    }
    assertThrows(EOFException.class, answer::read);
  }

  private static Frame request(String... words) throws IOException {
    return new Request(List.of(words), "/", true, true, true).toFrame();
  }

  private static byte[] bytesOf(Frame... frames) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (Frame frame : frames) {
      wire(new byte[0], bytes).write(frame);
    }
    return bytes.toByteArray();
  }

  private static Wire wire(byte[] in, OutputStream out) {
    return new Wire(Channels.newChannel(new ByteArrayInputStream(in)), Channels.newChannel(out));
  }

  private static byte[] seed(byte kind, byte[] rest) {
    return ByteBuffer.allocate(1 + rest.length).put(kind).put(rest).array();
  }
}
