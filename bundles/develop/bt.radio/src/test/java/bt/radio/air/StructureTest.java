package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;

/** Dependencies run one way, between classes and between packages. */
class StructureTest {
  private static final Pattern USE =
      Pattern.compile("(bt\\.radio[\\w.]+)\\S*\\s+->\\s+(bt\\.radio[\\w.]+)");

  @Test
  void nothingDependsOnWhatDependsOnIt() throws Exception {
    Path classes = Path.of(Air.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    StringWriter uses = new StringWriter();
    PrintWriter out = new PrintWriter(uses);
    ToolProvider.findFirst("jdeps")
        .orElseThrow()
        .run(
            out,
            out,
            "-v",
            "-filter:none",
            "-include",
            "bt\\.radio\\.air\\..*",
            classes.toString());

    assertThat(uses.toString()).contains(Air.class.getName());
    assertThat(tangled(uses.toString(), name -> name)).isEmpty();
    assertThat(tangled(uses.toString(), name -> name.replaceFirst("\\.\\w+$", ""))).isEmpty();
  }

  /** What is left when all that uses nothing is taken away, again and again. */
  private static Map<String, Set<String>> tangled(String uses, UnaryOperator<String> unit) {
    Map<String, Set<String>> graph = new TreeMap<>();
    USE.matcher(uses)
        .results()
        .forEach(
            use ->
                graph
                    .computeIfAbsent(unit.apply(use.group(1)), from -> new TreeSet<>())
                    .add(unit.apply(use.group(2))));
    graph.forEach((from, used) -> used.remove(from));
    do {
      graph.values().forEach(used -> used.retainAll(graph.keySet()));
    } while (graph.values().removeIf(Set::isEmpty));
    return graph;
  }
}
