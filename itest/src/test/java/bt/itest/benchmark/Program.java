package bt.itest.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;

/** A command whose start is timed more finely than a {@link Job} can. */
record Program(List<String> command) {
  static final Path DIST = Path.of(System.getProperty("bt.root"), "launcher/target/dist");
  private static final String NO_ARCHIVE = "-Xshare:auto";

  /** A program that has said that it is ready. */
  record Started(Process process, double millis) implements AutoCloseable {
    @Override
    public void close() {
      // Unlike the process's own, this leaves its pipes open.
      process.toHandle().destroy();
      process.onExit().join();
    }
  }

  static Program bt(Home home, String... arguments) {
    return new Program(
            List.of(DIST.resolve("bin/bt").toString(), "--home", home.folder().toString()))
        .with(arguments);
  }

  /**
   * A class of the tests that needs no other, with the flags of {@code bt COMMAND} and our
   * libraries.
   */
  static Program java(Bench bench, String command, Class<?> main) throws IOException {
    // The JVM archives no class from a folder.
    Path jar = bench.file(main.getSimpleName() + ".jar");
    String entry = main.getName().replace('.', '/') + ".class";
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar));
        InputStream code = main.getResourceAsStream("/" + entry)) {
      out.putNextEntry(new JarEntry(entry));
      code.transferTo(out);
    }
    return new Program(ShippedJava.of(bench, command))
        .with("-cp", DIST.resolve("lib") + "/*:" + jar, main.getName());
  }

  Program with(String... arguments) {
    return new Program(Stream.concat(command.stream(), Stream.of(arguments)).toList());
  }

  /** The same, with the flag in place of the one that chooses an archive of classes. */
  Program withArchiveFlag(String flag) {
    assertThat(command).contains(NO_ARCHIVE);
    return new Program(
        command.stream().map(word -> word.equals(NO_ARCHIVE) ? flag : word).toList());
  }

  /** Waits for a line of standard error that has the text. */
  Started startUntil(String text) throws IOException {
    long began = System.nanoTime();
    Process process = builder().start();
    boolean ready = process.errorReader(UTF_8).lines().anyMatch(line -> line.contains(text));
    double millis = (System.nanoTime() - began) / 1e6;
    assertThat(ready).as("%s says '%s'", command, text).isTrue();
    return new Started(process, millis);
  }

  double millisToEnd() throws IOException, InterruptedException {
    long began = System.nanoTime();
    int status = builder().start().waitFor();
    double millis = (System.nanoTime() - began) / 1e6;
    assertThat(status).as("status of %s", command).isZero();
    return millis;
  }

  private ProcessBuilder builder() {
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD);
    // As bin/bt does.
    builder.environment().putIfAbsent("MALLOC_ARENA_MAX", "1");
    return builder;
  }
}
