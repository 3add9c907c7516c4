package bt.deploy.store;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;

/** A bundle's file, and what its manifest calls it. */
public record BundleJar(Path path, String name, Version version, Attributes headers) {
  /** What is said of a file that cannot be opened. */
  public static final String NO_JAR = "it is not a jar, or is cut short; copy or build it again";

  private static final Pattern NAME = Pattern.compile("[\\w-]+(?:\\.[\\w-]+)*+");
  private static final Pattern SINGLETON = Pattern.compile(";\\s*singleton\\s*:=\\s*\"?true");

  /** Reads the manifest. A failure's message says what the file is not, without naming it. */
  public static BundleJar read(Path path) throws IOException {
    Manifest manifest;
    try (JarFile jar = new JarFile(path.toFile(), false)) {
      manifest = jar.getManifest();
    } catch (ZipException | EOFException e) {
      throw new IOException(NO_JAR, e);
    }
    Attributes headers = manifest == null ? new Attributes() : manifest.getMainAttributes();
    String clause = headers.getValue(Constants.BUNDLE_SYMBOLICNAME);
    String name = clause == null ? "" : nameIn(clause);
    if (!NAME.matcher(name).matches()) {
      throw new IOException(
          "it is not a bundle: its manifest has no valid Bundle-SymbolicName; build it with bnd");
    }
    try {
      return new BundleJar(
          path, name, Version.parseVersion(headers.getValue(Constants.BUNDLE_VERSION)), headers);
    } catch (IllegalArgumentException e) {
      throw new IOException("its Bundle-Version is not of the form 1.2.3", e);
    }
  }

  /** Whether a Bundle-SymbolicName header says that two versions must not run at once. */
  public static boolean isSingleton(String symbolicName) {
    return SINGLETON.matcher(symbolicName).find();
  }

  public boolean isSingleton() {
    return isSingleton(headers.getValue(Constants.BUNDLE_SYMBOLICNAME));
  }

  /** The name of the bundle that this is a fragment of. */
  public Optional<String> host() {
    return Optional.ofNullable(headers.getValue(Constants.FRAGMENT_HOST)).map(BundleJar::nameIn);
  }

  /** The names of the packages that it exports. */
  public List<String> exports() {
    String header = headers.getValue(Constants.EXPORT_PACKAGE);
    return header == null
        ? List.of()
        : Stream.of(header.replaceAll("\"[^\"]*\"", "").split("[,;]", -1))
            .filter(part -> !part.contains("="))
            .map(String::strip)
            .toList();
  }

  private static String nameIn(String clause) {
    return clause.replaceFirst(";.*", "").strip();
  }

  /** The bundle's location in a framework, from which it can be installed. */
  public String location() {
    return path.toUri().toString();
  }
}
