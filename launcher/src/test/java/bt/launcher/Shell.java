package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.console.wire.Wire;
import bt.testkit.Await;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs {@code bt} as a user's shell does, in the C locale, and ends what it started. */
final class Shell implements AutoCloseable {
  static final Path DIST = Path.of(System.getProperty("bt.dist"));

  final Path folder;
  final Path temp;
  final Map<String, String> environment = new HashMap<>();
  Path script = DIST.resolve("bin/bt");
  Path home;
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

  ProcessBuilder builder(String... words) {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of(script.toString()), Stream.of(words)).toList());
    builder.environment().keySet().removeIf(name -> name.matches("LANG|LC_.*|BT_.*|JAVA_TOOL.*"));
    builder.environment().put("BT_HOME", home.toString());
    builder.environment().put("BT_JAVA_OPTS", "-Djava.io.tmpdir=" + temp);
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
    Result result = run(words);
    assertThat(result.status()).as("%s: %s", List.of(words), result).isZero();
    return result.out();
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
