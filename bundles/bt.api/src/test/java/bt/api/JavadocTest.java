package bt.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.PackageElement;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Doclint alone cannot do this: it either asks for a comment on every member or on nothing. */
class JavadocTest {
  @Test
  void everyPackageAndPublicTypeHasSoundJavadoc() throws IOException {
    assertThat(faultsIn(Path.of("src/main/java"))).isEmpty();
  }

  @Test
  void findsMissingComments(@TempDir Path sources) throws IOException {
    Files.writeString(
        sources.resolve("A.java"), "package a; /** Told. */ public interface A { enum Bare {} }");

    assertThat(faultsIn(sources)).containsExactly("a has no Javadoc", "a.A.Bare has no Javadoc");
  }

  @Test
  void findsBrokenLinks(@TempDir Path sources) throws IOException {
    Files.writeString(
        sources.resolve("A.java"), "package a; /** See {@link Nowhere}. */ public interface A {}");

    assertThat(faultsIn(sources)).anyMatch(fault -> fault.contains("Nowhere"));
  }

  private static List<String> faultsIn(Path sources) throws IOException {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    DiagnosticCollector<JavaFileObject> doclint = new DiagnosticCollector<>();
    try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, UTF_8);
        Stream<Path> tree = Files.walk(sources)) {
      List<Path> java = tree.filter(file -> file.toString().endsWith(".java")).toList();
      List<String> options = List.of("-proc:none", "-Xdoclint:all,-missing");
      JavacTask task =
          (JavacTask)
              javac.getTask(
                  null, files, doclint, options, null, files.getJavaFileObjectsFromPaths(java));
      Elements elements = task.getElements();
      Set<PackageElement> packages = new LinkedHashSet<>();
      task.analyze().forEach(element -> packages.add(elements.getPackageOf(element)));
      Stream<String> missing =
          packages.stream()
              .flatMap(JavadocTest::withPublicTypes)
              .filter(element -> Objects.toString(elements.getDocComment(element), "").isBlank())
              .map(element -> element + " has no Javadoc");
      return Stream.concat(missing, doclint.getDiagnostics().stream().map(Object::toString))
          .toList();
    }
  }

  private static Stream<Element> withPublicTypes(Element parent) {
    return Stream.concat(
        Stream.of(parent),
        ElementFilter.typesIn(parent.getEnclosedElements()).stream()
            .filter(type -> type.getModifiers().contains(Modifier.PUBLIC))
            .flatMap(JavadocTest::withPublicTypes));
  }
}
