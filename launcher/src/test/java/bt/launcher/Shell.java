package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.console.wire.Request;
import bt.console.wire.Wire;
import bt.testkit.Await;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Runs {@code bt} as a user's shell does, in the C locale, and ends what it started. */
final class Shell implements AutoCloseable {
  static final Path DIST = Path.of(System.getProperty("bt.dist"));

  /** Settings for a busy machine. */
  static final String PATIENCE =
      "timeout.ble.turning.on = 60000\ntimeout.turning.on = 60000\ntimeout.profile = 60000\n";

  final Path folder;
  final Path temp;
  final Map<String, String> environment = new HashMap<>();
  Path script = DIST.resolve("bin/bt");
  Path home;

  // A busy machine makes any bundle slow. These stacks end too soon to repay the optimising
  // compiler.
  private String javaOptions = " -Dbt.boot.slow=60000 -XX:TieredStopAtLevel=1";
  private final List<Process> started = new ArrayList<>();

  record Result(int status, String out, String err) {}

  record Job(Process process, Path outFile, Path errFile) {
    String out() {
      return read(outFile);
    }

    String err() {
      return read(errFile);
    }

    Result result() {
      Await.until("bt ends", Duration.ofMinutes(1), () -> !process.isAlive());
      return new Result(process.exitValue(), out(), err());
    }

    /** Sends SIGTERM. */
    Result stop() {
      process.destroy();
      return result();
    }

    private static String read(Path file) {
      try {
        return new String(Files.readAllBytes(file), UTF_8);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  Shell(Path root) throws IOException {
    folder = Files.createDirectory(root.resolve("my 文件"));
    temp = Files.createDirectory(root.resolve("temp"));
    home = root.resolve("home");
  }

  static Path builtIn(String name) {
    return DIST.resolve("bundles/" + name + ".jar");
  }

  /** From now on, runs the {@code bt} of a copy, which a test may change. */
  Path useCopyOfDistribution() throws IOException, InterruptedException {
    Path dist = folder.resolve("dist");
    assertThat(new ProcessBuilder("cp", "-R", DIST.toString(), dist.toString()).start().waitFor())
        .isZero();
    script = dist.resolve("bin/bt");
    return dist;
  }

  void javaOption(String option) {
    javaOptions += " " + option;
  }

  ProcessBuilder builder(String... words) {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of(script.toString()), Stream.of(words)).toList());
    builder.environment().keySet().removeIf(name -> name.matches("LANG|LC_.*|BT_.*|JAVA_TOOL.*"));
    builder.environment().put("BT_HOME", home.toString());
    builder.environment().put("BT_JAVA_OPTS", "-Djava.io.tmpdir=" + temp + javaOptions);
    builder.environment().putAll(environment);
    return builder.directory(folder.toFile());
  }

  Process start(ProcessBuilder builder) throws IOException {
    Process process = builder.start();
    started.add(process);
    return process;
  }

  Job start(String... words) throws IOException {
    Path out = Files.createTempFile(temp.getParent(), "out", "");
    Path err = Files.createTempFile(temp.getParent(), "err", "");
    return new Job(
        start(builder(words).redirectOutput(out.toFile()).redirectError(err.toFile())), out, err);
  }

  Result run(String... words) throws IOException {
    return start(words).result();
  }

  /** The output of a command that must succeed. */
  String out(String... words) throws IOException {
    return outputOf(run(words), List.of(words));
  }

  /** Gives a command to the running stack as {@code bt} would, without the cost of a process. */
  Result call(Object... words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Request request =
        new Request(
            Stream.of(words).map(Object::toString).toList(),
            folder.toString(),
            false,
            false,
            false);
    Client client =
        new Client(
            request,
            InputStream.nullInputStream(),
            new Terminal(out, err, () -> new TerminalSize(24, 80)),
            new CompletableFuture<>());
    try {
      int status = client.run(new Home(home).connect().orElseThrow()).orElseThrow();
      return new Result(status, out.toString(UTF_8), err.toString(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The output of a {@link #call} that must succeed. */
  String ask(Object... words) {
    return outputOf(call(words), List.of(words));
  }

  private static String outputOf(Result result, List<?> words) {
    assertThat(result.status()).as("%s: %s", words, result).isZero();
    return result.out();
  }

  /** Starts a stack with time limits for a busy machine, and waits until its start is over. */
  Job patientStack(String... options) throws IOException {
    Files.writeString(Files.createDirectories(home).resolve("bt.conf"), PATIENCE);
    return settledStack(options);
  }

  /** Starts a stack on the home as it is, waits until its start is over, and turns Bluetooth on. */
  Job settledStack(String... options) throws IOException {
    // The last step of a start makes it again.
    Path drop = home.resolve("drop");
    Files.deleteIfExists(drop);
    Job stack = stack(options);
    Await.until("the start is over", Duration.ofMinutes(1), () -> Files.exists(drop));
    ask("on");
    return stack;
  }

  /** Starts a stack, and waits until it takes commands. */
  Job stack(String... options) throws IOException {
    Job stack = start(Stream.concat(Stream.of("run"), Stream.of(options)).toArray(String[]::new));
    Await.until("the stack listens", () -> listens() || !stack.process().isAlive());
    assertThat(stack.process().isAlive()).as(stack.err()).isTrue();
    return stack;
  }

  private boolean listens() {
    try {
      Optional<Wire> wire = new Home(home).connect();
      wire.ifPresent(Wire::close);
      return wire.isPresent();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    started.forEach(process -> process.destroyForcibly().onExit().join());
  }
}
