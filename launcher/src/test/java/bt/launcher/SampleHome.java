package bt.launcher;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A home that Bluedock 0.1 wrote, on the virtual radio, with every kind of stored file. */
final class SampleHome {
  static final String CAR = "02:BD:90:7D:EC:AA";
  static final String SENSOR = "02:BD:11:11:4D:58";

  private SampleHome() {}

  static void copyTo(Path home) throws Exception {
    Path sample = Path.of(SampleHome.class.getResource("home-0.1").toURI());
    try (Stream<Path> files = Files.walk(sample)) {
      for (Path file : files.toList()) {
        Files.copy(file, home.resolve(sample.relativize(file)));
      }
    }
  }
}
