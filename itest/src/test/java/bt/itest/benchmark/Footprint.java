package bt.itest.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Job;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * What a Java process holds, seen from outside.
 *
 * @param heap the bytes of all objects that a full collection has left
 * @param threads Java's, without the compiler's, which come and go with its work
 * @param spareThreads those of them that are idle in a pool, and end by themselves if that lasts
 */
record Footprint(long heap, long threads, long spareThreads, long files, double residentMib) {
  private static final String SPARE = "Queue\\.poll\\(.*\\n.*ThreadPoolExecutor\\.getTask";

  /** The histogram and the threads stay among the test's logs. */
  static Footprint of(Bench bench, long pid) throws IOException {
    // Before jcmd opens its socket, and before a collection can close a forgotten file.
    long files;
    try (Stream<Path> open = Files.list(Path.of("/proc", Long.toString(pid), "fd"))) {
      files = open.count();
    }
    Path commands =
        Files.writeString(bench.file("footprint.jcmd"), "GC.class_histogram\nThread.print\n");
    Job jcmd =
        bench.start(
            System.getProperty("java.home") + "/bin/jcmd",
            Long.toString(pid),
            "-f",
            commands.toString());
    jcmd.succeed();
    long heap = Long.parseLong(jcmd.out().await("^Total +\\d+ +(\\d+)"));
    long threads =
        jcmd.out().all("^\"(.*)\" #\\d+").stream()
            .filter(name -> !name.contains("CompilerThread"))
            .count();
    assertThat(threads).as("the threads that jcmd lists").isPositive();
    return new Footprint(
        heap, threads, jcmd.out().all(SPARE).size(), files, new Usage(pid).residentMib());
  }
}
