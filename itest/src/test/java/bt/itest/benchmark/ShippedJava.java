package bt.itest.benchmark;

import bt.itest.interop.harness.Bench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;

/** The JVM as the distribution's script starts it, for programs that are measured beside ours. */
final class ShippedJava {
  private ShippedJava() {}

  /** The command {@code java} with the flags that {@code bt COMMAND} gets, up to the class path. */
  static List<String> of(Bench bench, String command) throws IOException {
    Path echo = bench.file("echo/bin/java");
    Files.createDirectories(echo.getParent());
    Files.writeString(echo, "#!/bin/sh\nprintf '%s\\n' \"$@\"\n");
    Files.setPosixFilePermissions(echo, PosixFilePermissions.fromString("rwx------"));
    Stream<String> flags =
        bench
            .home()
            .withVariable("JAVA_HOME", bench.file("echo").toString())
            .bt(command)
            .lines()
            .takeWhile(word -> !word.equals("-cp"));
    return Stream.concat(Stream.of(System.getProperty("java.home") + "/bin/java"), flags).toList();
  }
}
