package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExamplesTest {
  static final Path EXAMPLES = Path.of("../bundles/develop/examples").toAbsolutePath();

  @Test
  void theManualShowsAllOfEachExampleInUnderThirtyLines() throws IOException {
    String manual = Files.readString(Path.of("../docs/le.md"));
    for (String example : List.of("bt.example.echo", "bt.example.pulse")) {
      try (Stream<Path> files = Files.walk(EXAMPLES.resolve(example).resolve("src/main/java"))) {
        List<Path> sources = files.filter(Files::isRegularFile).toList();
        assertThat(sources).hasSize(1);
        String source = Files.readString(sources.get(0));
        assertThat(source.lines()).hasSizeLessThan(30);
        assertThat(manual).contains("```java\n" + source + "```\n");
      }
    }
  }
}
