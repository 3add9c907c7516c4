package bt.itest.interop.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Await;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A process on this machine, whose standard output and standard error go to files. */
public final class Job implements AutoCloseable {
  private static final Duration RUN_LIMIT = Duration.ofMinutes(4);
  private static final int SECONDS_TO_STOP = 30;

  private final String commandLine;
  private final Process process;
  private final Log out;
  private final Log err;

  Job(Path folder, String name, List<String> command) {
    commandLine = String.join(" ", command);
    out = new Log(folder.resolve(name + ".out"), this::isAlive);
    err = new Log(folder.resolve(name + ".err"), this::isAlive);
    try {
      process =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectOutput(out.file().toFile())
              .redirectError(err.file().toFile())
              .start();
    } catch (IOException e) {
      throw new AssertionError("cannot start " + command.get(0) + "; see docs/testing.md", e);
    }
  }

  public Log out() {
    return out;
  }

  public Log err() {
    return err;
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Writes a line to its standard input. */
  public void type(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for its end, and gives its exit status. */
  public int status() {
    Await.until("'" + commandLine + "' ends", RUN_LIMIT, () -> !isAlive());
    return process.exitValue();
  }

  /** Waits for it to end with status 0, and gives its standard output. */
  public String succeed() {
    assertThat(status()).as("status of '%s':%n%s%s", commandLine, out.text(), err.text()).isZero();
    return out.text();
  }

  /** Sends SIGTERM and waits. A process that has to be killed fails the test. */
  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroy();
    process.onExit().completeOnTimeout(process, SECONDS_TO_STOP, TimeUnit.SECONDS).join();
    boolean survived = isAlive();
    process.destroyForcibly();
    children.forEach(ProcessHandle::destroyForcibly);
    assertThat(survived).as("'%s' outlived SIGTERM", commandLine).isFalse();
  }
}
