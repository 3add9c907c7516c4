package bt.itest.release;

import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.osgi.Builder;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each case is a release of one interface, and a later build of it. */
class BaselineTest {
  private static final String PROVIDER = "@org.osgi.annotation.versioning.ProviderType ";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "'', 1.1, bt.api.Bell: ring() was removed",
    "'', 2.0, bt.api.Bell: ring() was removed",
    "void ring(); void stop();, 1.1, bt.api.Bell: stop() was added",
    "void ring(); void stop();, 2.0, bt.api.Bell: stop() was added",
    "void ring(); default void pause() {} void stop();, 1.1, bt.api.Bell: stop() was added",
    "void ring();, 2.0, bt.api must keep its major version",
    "void ring(); default void stop() {}, 1.0, its @Version must be 1.1.0"
  })
  void refuses(String members, String version, String fault) throws Exception {
    assertThat(
            Baseline.faults(
                released(), bundle("bt.api;version=" + version, "", "bt.api.Bell", members)))
        .singleElement()
        .asString()
        .contains(fault);
  }

  @Test
  void aPackageCannotBeWithdrawn() throws Exception {
    assertThat(Baseline.faults(released(), bundle("bt.other", "", "bt.other.Bell", "void ring();")))
        .singleElement()
        .asString()
        .startsWith("bt.api was removed");
  }

  @Test
  void onlyWhatWasReleasedAsAProviderTypeGainsAbstractMethods() throws Exception {
    Path grown = bundle("bt.api;version=1.1", PROVIDER, "bt.api.Bell", "void ring(); void stop();");
    Path provider = bundle("bt.api;version=1.0", PROVIDER, "bt.api.Bell", "void ring();");

    assertThat(Baseline.faults(provider, grown)).isEmpty();
    assertThat(Baseline.faults(released(), grown))
        .hasSize(2)
        .anyMatch(fault -> fault.contains("stop() was added"))
        .anyMatch(fault -> fault.contains("ProviderType was added"));
  }

  @ParameterizedTest
  @CsvSource({
    "bt.testkit;version=1.0, bt.testkit.VirtualStack, 1",
    "bt.testkit;version=1.0, bt.testkit.Await, 1",
    "bt.testkit;version=1.0, bt.testkit.FakeStack, 0",
    "bt.hci.host;version=1.0;x-friends:=bt.core, bt.hci.host.Queue, 0"
  })
  void fakesAndPackagesForFriendsAreNotPromised(String export, String type, int faults)
      throws Exception {
    assertThat(
            Baseline.faults(bundle(export, "", type, "void ring();"), bundle(export, "", type, "")))
        .hasSize(faults);
  }

  private Path released() throws Exception {
    return bundle("bt.api;version=1.0", "", "bt.api.Bell", "void ring();");
  }

  private Path bundle(String export, String annotation, String type, String members)
      throws Exception {
    Path classes = Files.createTempDirectory(folder, "classes");
    int dot = type.lastIndexOf('.');
    String name = type.substring(dot + 1);
    Path source =
        Files.writeString(
            classes.resolve(name + ".java"),
            "package %s; %s public interface %s { %s }"
                .formatted(type.substring(0, dot), annotation, name, members));
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-d", classes.toString(), source.toString()))
        .isZero();
    try (Builder bnd = new Builder()) {
      bnd.addClasspath(classes.toFile());
      bnd.setBundleSymbolicName("sample");
      bnd.setExportPackage(export);
      Path jar = Files.createTempFile(folder, "sample", ".jar");
      bnd.build().write(jar.toFile());
      return jar;
    }
  }
}
