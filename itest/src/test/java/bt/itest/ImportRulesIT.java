package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.header.Parameters;
import aQute.bnd.osgi.Domain;
import bt.itest.harness.Checkout;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Constants;

/** Holds the architecture's import rules against the jars that the build has made. */
class ImportRulesIT {
  private static final Pattern BUNDLE_MODULE =
      Pattern.compile("<module>((?:[^<]*/)?(bt\\.[^</]+))</module>");

  private static final Pattern PROFILE_NAME =
      Pattern.compile("(?i)a2dp|avrcp|avdtp|avctp|gatt|rfcomm|lyrics");

  private static final List<Built> bundles = new ArrayList<>();

  /** A bundle's jar: its headers, and its files read as Latin-1. */
  private record Built(
      String name,
      Parameters imports,
      Parameters exports,
      Domain headers,
      Map<String, String> files) {
    Stream<String> packages() {
      return files.keySet().stream()
          .filter(file -> file.endsWith(".class"))
          .map(file -> file.substring(0, Math.max(0, file.lastIndexOf('/'))).replace('/', '.'))
          .distinct();
    }

    List<String> importsOfOurs() {
      return imports.keySet().stream()
          .filter(imported -> isIn(imported, "bt") && !isIn(imported, name))
          .toList();
    }
  }

  @BeforeAll
  static void readBundles() throws IOException {
    Matcher module = BUNDLE_MODULE.matcher(Files.readString(Checkout.ROOT.resolve("pom.xml")));
    while (module.find()) {
      bundles.add(
          read(
              Checkout.ROOT
                  .resolve(module.group(1))
                  .resolve("target")
                  .resolve(module.group(2) + ".jar")));
    }
    assertThat(bundles)
        .extracting(Built::name)
        .contains("bt.api", "bt.hci", "bt.core", "bt.radio", "bt.lyrics");
  }

  @Test
  void importsRunOneWay() {
    assertThat(bundle("bt.core").importsOfOurs()).contains("bt.api", "bt.hci.transport");
    for (Built bundle : bundles) {
      assertThat(bundle.importsOfOurs())
          .as("what %s imports", bundle.name())
          .allMatch(
              imported ->
                  isIn(imported, "bt.api")
                      || (isIn(imported, "bt.hci") && mayUseHci(bundle.name())));
    }
  }

  @Test
  void noBundleGetsAroundItsImports() {
    for (Built bundle : bundles) {
      assertThat(bundle.headers())
          .as("the headers of %s", bundle.name())
          .doesNotContain(
              Constants.REQUIRE_BUNDLE, Constants.DYNAMICIMPORT_PACKAGE, Constants.FRAGMENT_HOST);
    }
  }

  @Test
  void nothingMentionsTheCore() {
    for (Built bundle : bundles) {
      if (!bundle.name().equals("bt.core")) {
        assertThat(filesWith(bundle, Pattern.compile("bt/core/"))).as(bundle.name()).isEmpty();
      }
    }
  }

  @Test
  void packagesStartWithTheSymbolicName() {
    for (Built bundle : bundles) {
      assertThat(bundle.packages())
          .as(bundle.name())
          .allMatch(own -> isIn(own, bundle.name()) || isEmbeddedLibrary(own, bundle));
    }
  }

  @Test
  void theCoreNamesNoProfile() {
    assertThat(filesWith(bundle("bt.profile.a2dp"), PROFILE_NAME)).isNotEmpty();
    assertThat(filesWith(bundle("bt.core"), PROFILE_NAME)).isEmpty();
  }

  /** The test kit exports too, but is no part of a running stack. */
  @Test
  void onlyTheApiAndHciExport() {
    assertThat(bundles.stream().filter(bundle -> !bundle.exports().isEmpty()).map(Built::name))
        .containsExactlyInAnyOrder("bt.api", "bt.hci", "bt.testkit");
  }

  @Test
  void onlyItsFriendsImportAPackageMarkedForFriends() {
    Map<String, List<String>> friends = new TreeMap<>();
    for (Built bundle : bundles) {
      bundle
          .exports()
          .forEach(
              (exported, attributes) -> {
                if (attributes.containsKey("x-friends:")) {
                  friends.put(exported, List.of(attributes.get("x-friends:").split(",")));
                }
              });
    }
    assertThat(friends)
        .containsEntry("bt.api.internal", List.of("bt.core", "bt.testkit"))
        .containsEntry("bt.hci.host", List.of("bt.core"))
        .containsEntry("bt.hci.packet", List.of("bt.core"));
    for (Built bundle : bundles) {
      assertThat(bundle.importsOfOurs())
          .as("what %s imports", bundle.name())
          .filteredOn(friends::containsKey)
          .allMatch(imported -> friends.get(imported).contains(bundle.name()));
    }
  }

  /** A private copy of another project's code keeps its names. */
  private static boolean isEmbeddedLibrary(String name, Built bundle) {
    return name.matches("(org|com)\\..*") && !bundle.exports().containsKey(name);
  }

  private static boolean mayUseHci(String bundle) {
    return Stream.of("bt.core", "bt.radio", "bt.transport", "bt.chip")
        .anyMatch(prefix -> isIn(bundle, prefix));
  }

  private static boolean isIn(String name, String prefix) {
    return name.equals(prefix) || name.startsWith(prefix + ".");
  }

  private static Built bundle(String name) {
    return bundles.stream().filter(bundle -> bundle.name().equals(name)).findFirst().orElseThrow();
  }

  private static List<String> filesWith(Built bundle, Pattern text) {
    return bundle.files().keySet().stream()
        .filter(file -> text.matcher(bundle.files().get(file)).find())
        .toList();
  }

  private static Built read(Path path) throws IOException {
    try (JarFile jar = new JarFile(path.toFile())) {
      Map<String, String> files = new TreeMap<>();
      for (JarEntry entry : Collections.list(jar.entries())) {
        files.put(
            entry.getName(),
            new String(jar.getInputStream(entry).readAllBytes(), StandardCharsets.ISO_8859_1));
      }
      Domain headers = Domain.domain(jar.getManifest());
      return new Built(
          headers.getBundleSymbolicName().getKey(),
          headers.getImportPackage(),
          headers.getExportPackage(),
          headers,
          files);
    }
  }
}
