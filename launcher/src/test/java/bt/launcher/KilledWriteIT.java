package bt.launcher;

import static bt.launcher.SampleHome.CAR;
import static bt.launcher.SampleHome.SENSOR;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.console.settings.ConfStore;
import bt.launcher.Shell.Job;
import bt.testkit.Await;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** SIGKILL while bonds, settings and the record of installs are written. */
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class KilledWriteIT {
  private static final int KILLS = Integer.getInteger("bt.kills", 10);

  private Shell shell;

  @BeforeEach
  void open(@TempDir Path root) throws IOException {
    shell = new Shell(root);
  }

  @AfterEach
  void close() {
    shell.close();
  }

  @Test
  void theWritersLoseNothingThatTheyAcknowledged() throws IOException {
    Random random = new Random(1);
    List<Writers.Writer> writers = Writers.of(shell.home);
    int[] done = new int[writers.size()];
    int midWrite = 0;
    for (int kill = 0; kill < KILLS; kill++) {
      runAndKill(done, 1 + random.nextInt(10), random.nextInt(2_000_000));
      for (int which = 0; which < done.length; which++) {
        // The step that was under way may have reached the disk, or not.
        assertThat(writers.get(which).read())
            .as("writer %d after kill %d", which, kill)
            .isIn(Writers.after(done[which]), Writers.after(done[which] + 1));
      }
      assertThat(filesNamed(".*damaged.*")).isEmpty();
      midWrite += filesNamed(".*\\.(new|tmp)").isEmpty() ? 0 : 1;
      new bt.deploy.store.BundleStore(shell.home).sweep();
    }
    System.out.printf(
        "%d kills, %d with a draft on disk, after %s steps%n",
        KILLS, midWrite, Arrays.toString(done));
  }

  @Test
  void twoProcessesThatChangeSettingsDoNotUndoEachOther() throws IOException {
    BufferedReader acknowledged = startWriters(0).inputReader(UTF_8);
    assertThat(acknowledged.readLine()).isNotNull();
    ConfStore conf = new ConfStore(shell.home);
    for (int number = 0; number < 30; number++) {
      conf.set("mine" + number, "yes");
      assertThat(acknowledged.readLine()).isNotNull();
    }
    assertThat(conf.read().entries())
        .filteredOn(entry -> entry.key().startsWith("mine"))
        .hasSize(30);
  }

  @Test
  void aWholeStackLosesNothingThatItAcknowledged() throws IOException {
    AtomicInteger acknowledged = new AtomicInteger();
    Job stack = shell.patientStack();
    for (List<String> pair : List.of(List.of("pair", CAR), List.of("pair", "--le", SENSOR))) {
      int before = acknowledged.get();
      CompletableFuture<Void> changes =
          CompletableFuture.runAsync(
              () -> {
                while (true) {
                  shell.ask("config", "set", "name", acknowledged.get() + 1);
                  acknowledged.incrementAndGet();
                }
              },
              task -> new Thread(task).start());
      Await.until("a setting is stored", Duration.ofMinutes(1), () -> acknowledged.get() > before);
      shell.ask(pair.toArray());
      stack.process().destroyForcibly().onExit().join();
      assertThat(changes).failsWithin(Duration.ofMinutes(1));

      stack = shell.settledStack();
      assertThat(Integer.parseInt(shell.ask("config", "get", "name").strip()))
          .isBetween(acknowledged.get(), acknowledged.get() + 1);
      assertThat(shell.ask("devices"))
          .containsPattern(pair.get(pair.size() - 1) + ".* bonded")
          .contains(CAR);
      assertThat(stack.err()).doesNotContain("damaged");
    }
  }

  /** Kills a while after each writer has taken the steps, and counts all that were acknowledged. */
  private void runAndKill(int[] done, int steps, long nanos) throws IOException {
    int[] first = done.clone();
    Process process = startWriters(first);
    boolean killed = false;
    try (BufferedReader acknowledged = process.inputReader(UTF_8)) {
      for (String line = acknowledged.readLine(); line != null; line = acknowledged.readLine()) {
        String[] fields = line.split(" ", -1);
        done[Integer.parseInt(fields[0])] = Integer.parseInt(fields[1]) + 1;
        if (!killed
            && IntStream.range(0, done.length)
                .allMatch(which -> done[which] >= first[which] + steps)) {
          LockSupport.parkNanos(nanos);
          // Unlike the process's own method, this leaves its output to be read.
          killed = process.toHandle().destroyForcibly();
        }
      }
    }
    assertThat(process.onExit().join().exitValue()).as("SIGKILL").isEqualTo(128 + 9);
  }

  private Process startWriters(int... firstSteps) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-Xlog:disable",
                "-cp",
                System.getProperty("java.class.path"),
                Writers.class.getName(),
                shell.home.toString()));
    IntStream.of(firstSteps).mapToObj(Integer::toString).forEach(command::add);
    return shell.start(new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT));
  }

  private List<Path> filesNamed(String pattern) throws IOException {
    try (Stream<Path> files = Files.walk(shell.home)) {
      return files.filter(file -> file.getFileName().toString().matches(pattern)).toList();
    }
  }
}
