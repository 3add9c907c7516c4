package bt.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.console.wire.Frame;
import bt.console.wire.Frame.Kind;
import bt.console.wire.Request;
import bt.console.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Pipe;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** A console with commands of a test's choice, and clients of it. */
final class Bench implements Commands {
  final Sessions sessions = new Sessions(new Dispatcher(this)::run);
  final AtomicInteger inUse = new AtomicInteger();
  final Map<String, Right> rights = new HashMap<>();
  Client client = Client.owner("olga");
  boolean isStack = true;
  private final Map<String, Supplier<Command>> commands = new HashMap<>();
  private final Map<String, Need> needs = new HashMap<>();

  record Result(int status, String out, String err) {}

  void add(String name, Need need, Supplier<Command> command) {
    commands.put(name, command);
    needs.put(name, need);
  }

  Wire connect() throws IOException {
    Pipe requests = Pipe.open();
    Pipe replies = Pipe.open();
    sessions.serve(new Wire(requests.source(), replies.sink()), client);
    return new Wire(replies.source(), requests.sink());
  }

  Wire start(String... words) throws IOException {
    Wire wire = connect();
    wire.write(new Request(List.of(words), "/users/folder", false, false, false).toFrame());
    return wire;
  }

  Result run(String... words) throws IOException {
    return finish(start(words));
  }

  /** Reads to the end. A command that is handed back to the client has status -1. */
  static Result finish(Wire wire) throws IOException {
    Map<Kind, ByteArrayOutputStream> streams =
        Map.of(Kind.OUTPUT, new ByteArrayOutputStream(), Kind.ERROR, new ByteArrayOutputStream());
    try (wire) {
      Frame frame = wire.read();
      for (; streams.containsKey(frame.kind()); frame = wire.read()) {
        streams.get(frame.kind()).writeBytes(frame.data());
      }
      return new Result(
          frame.kind() == Kind.STANDALONE ? -1 : frame.data()[0],
          streams.get(Kind.OUTPUT).toString(UTF_8),
          streams.get(Kind.ERROR).toString(UTF_8));
    }
  }

  @Override
  public SortedSet<String> names() {
    return new TreeSet<>(commands.keySet());
  }

  @Override
  public Optional<Instance> create(String name) {
    if (!commands.containsKey(name)) {
      return Optional.empty();
    }
    Command command = commands.get(name).get();
    inUse.incrementAndGet();
    return Optional.of(
        new Instance(
            command,
            needs.get(name),
            rights.getOrDefault(name, Right.USE),
            session -> new ConsoleInvocation(session, null, null, this),
            inUse::decrementAndGet));
  }

  @Override
  public boolean isStack() {
    return isStack;
  }

  @Override
  public String home() {
    return "/home";
  }

  @Override
  public String version() {
    return "1.2.3";
  }
}
