package bt.itest.interop.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** Builds another version of a shipped bundle. */
public final class Rebuild {
  private static final Path BUNDLES = Bench.CHECKOUT.resolve("launcher/target/dist/bundles");

  private final String bundle;

  /** Each source's text, by its class's simple name. */
  private final Map<String, String> sources = new HashMap<>();

  /** Starts from the sources of a module at the top of the checkout. */
  public Rebuild(String bundle) throws IOException {
    this.bundle = bundle;
    for (Path file : filesIn(Bench.CHECKOUT.resolve(bundle + "/src/main/java"), "[A-Z].*\\.java")) {
      sources.put(file.getFileName().toString().replace(".java", ""), Files.readString(file));
    }
  }

  /** The distribution's jar of a bundle. */
  public static Path shipped(String bundle) {
    return BUNDLES.resolve(bundle + ".jar");
  }

  /** Replaces what matches the pattern in one class. Something must. */
  public Rebuild change(String type, String pattern, String replacement) {
    assertThat(sources.get(type)).containsPattern(pattern);
    sources.put(type, sources.get(type).replaceAll(pattern, replacement));
    return this;
  }

  /** Gives every class another name, but the components, which the jar's descriptors name. */
  public Rebuild renameClasses() {
    List<String> names =
        sources.keySet().stream()
            .filter(name -> !sources.get(name).contains("@Component"))
            .toList();
    Pattern textOrName = Pattern.compile("\".*?\"|\\b(" + String.join("|", names) + ")\\b");
    sources.replaceAll(
        (type, text) ->
            textOrName
                .matcher(text)
                .replaceAll(found -> found.group(1) == null ? "$0" : "Other$0"));
    names.forEach(name -> sources.put("Other" + name, sources.remove(name)));
    return this;
  }

  /** Writes the shipped bundle with these classes in place of all its own. */
  public void writeTo(Path jar) throws IOException {
    Path folder = Files.createTempDirectory(jar.getParent(), "rebuild");
    List<String> arguments =
        new ArrayList<>(List.of("--release", "17", "-proc:none", "-d", folder.toString()));
    arguments.addAll(List.of("-cp", System.getProperty("java.class.path")));
    for (Map.Entry<String, String> source : sources.entrySet()) {
      Path file = folder.resolve(source.getKey() + ".java");
      arguments.add(Files.writeString(file, source.getValue()).toString());
    }
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, null, null, arguments.toArray(String[]::new));
    assertThat(status).as("the compiler's status").isZero();
    Files.copy(shipped(bundle), jar);
    try (FileSystem entries = FileSystems.newFileSystem(jar)) {
      for (Path old : filesIn(entries.getPath("/"), "[A-Z].*\\.class")) {
        Files.delete(old);
      }
      for (Path compiled : filesIn(folder, ".*\\.class")) {
        Files.copy(compiled, entries.getPath(folder.relativize(compiled).toString()));
      }
    }
  }

  private static List<Path> filesIn(Path folder, String pattern) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(file -> String.valueOf(file.getFileName()).matches(pattern)).toList();
    }
  }
}
