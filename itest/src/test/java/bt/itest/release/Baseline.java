package bt.itest.release;

import aQute.bnd.differ.Baseline.Info;
import aQute.bnd.differ.DiffPluginImpl;
import aQute.bnd.osgi.Domain;
import aQute.bnd.osgi.Jar;
import aQute.bnd.osgi.Processor;
import aQute.bnd.service.diff.Delta;
import aQute.bnd.service.diff.Diff;
import aQute.bnd.service.diff.Tree;
import aQute.bnd.service.diff.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Compares a bundle's exports with each release's, by bnd's baseline. bnd's own plugin would accept
 * any break that comes with a new major version, and takes its base only from a repository.
 *
 * <p>Each module that exports runs this source file as it is, so it may use only bnd and the JDK.
 */
public final class Baseline {
  /** Of the test kit, only these are promised. */
  private static final String UNPROMISED_CLASS =
      "bt/testkit/(?!(VirtualStack|Await|package-info)[.$])[^/]*\\.class";

  private static final String PROVIDER_TYPE = "org.osgi.annotation.versioning.ProviderType";

  private Baseline() {}

  /** Takes the folder of releases and a jar, and exits with 1 if the jar breaks a promise. */
  public static void main(String[] arguments) throws Exception {
    Path built = Path.of(arguments[1]);
    List<Path> releases;
    try (Stream<Path> folders = Files.list(Path.of(arguments[0]))) {
      releases =
          folders.map(folder -> folder.resolve(built.getFileName())).filter(Files::exists).toList();
    }
    List<String> faults = new ArrayList<>();
    if (releases.isEmpty()) {
      faults.add("no release in " + arguments[0] + " has " + built.getFileName());
    }
    for (Path released : releases) {
      String release = "release " + released.getParent().getFileName() + ": ";
      faults(released, built).forEach(fault -> faults.add(release + fault));
    }
    faults.forEach(System.err::println);
    System.exit(faults.isEmpty() ? 0 : 1);
  }

  /** Each change that breaks a promised package, and each such package with a wrong version. */
  static List<String> faults(Path released, Path built) throws Exception {
    try (Jar older = promisedPart(released);
        Jar newer = promisedPart(built);
        Processor reporter = new Processor()) {
      var exports = Domain.domain(older.getManifest()).getExportPackage();
      Set<Info> packages =
          new aQute.bnd.differ.Baseline(reporter, new DiffPluginImpl())
              .baseline(newer, older, null);
      List<String> faults = new ArrayList<>(reporter.getErrors());
      for (Info found : packages) {
        String name = found.packageName;
        if (!exports.containsKey(name) || exports.get(name).containsKey("x-friends:")) {
          continue;
        }
        List<String> breaks = breaks(found.packageDiff, found.packageDiff).toList();
        if (!breaks.isEmpty()) {
          breaks.forEach(
              what -> faults.add(what + ", which breaks programs, whatever the version"));
        } else if (found.newerVersion.getMajor() != found.olderVersion.getMajor()) {
          faults.add(name + " must keep its major version, or released bundles cannot import it");
        } else if (found.mismatch) {
          faults.add(name + " has changed, so its @Version must be " + found.suggestedVersion);
        }
      }
      return faults;
    }
  }

  private static Jar promisedPart(Path file) throws Exception {
    Jar jar = new Jar(file.toFile());
    List.copyOf(jar.getResources().keySet()).stream()
        .filter(entry -> entry.matches(UNPROMISED_CLASS))
        .forEach(jar::remove);
    return jar;
  }

  private static Stream<String> breaks(Diff diff, Diff owner) {
    String name = diff.getName();
    return switch (diff.getDelta()) {
      case REMOVED ->
          diff.getOlder().ifRemoved() == Delta.MAJOR
              ? Stream.of(name + " was removed")
              : Stream.of();
      case ADDED ->
          additionBreaks(diff.getNewer(), owner.getOlder())
              ? Stream.of(name + " was added")
              : Stream.of();
      default ->
          diff.getChildren().stream()
              .flatMap(child -> breaks(child, diff))
              .map(what -> diff.getType() == Type.PACKAGE ? what : name + ": " + what);
    };
  }

  /**
   * bnd 7.4 lets an abstract method pass if it stands below a default one. It would also let an
   * interface that vendors have implemented become a provider type, and then grow.
   */
  private static boolean additionBreaks(Tree added, Tree releasedOwner) {
    boolean mustBeWritten =
        added.getType() == Type.METHOD
            && added.get("abstract") != null
            && Stream.of(added.getChildren()).noneMatch(part -> part.getType() == Type.DEFAULT);
    return added.ifAdded() == Delta.MAJOR
        || added.getName().equals(PROVIDER_TYPE)
        || (mustBeWritten && releasedOwner.get(PROVIDER_TYPE) == null);
  }
}
