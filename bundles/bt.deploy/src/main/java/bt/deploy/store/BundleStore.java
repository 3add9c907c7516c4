package bt.deploy.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The folder {@code bundles} of a home. Jars are named by their SHA-256 and never change. One small
 * record says which of them count, so replacing it commits any number of changes at once.
 */
public final class BundleStore {
  private static final String FORMAT = "format 1";
  private static final Pattern JAR = Pattern.compile("install (\\S+) (\\p{XDigit}{64}\\.jar)");
  private static final Pattern REMOVED = Pattern.compile("remove (\\S+)");

  private final Path folder;
  private final Path record;

  public BundleStore(Path home) {
    folder = home.resolve("bundles");
    record = folder.resolve("installed");
  }

  public Path jar(String file) {
    return folder.resolve(file);
  }

  public Installed read() throws IOException {
    if (!Files.exists(record)) {
      return Installed.NOTHING;
    }
    List<String> lines = new String(Files.readAllBytes(record), UTF_8).lines().toList();
    String format = lines.isEmpty() ? "" : lines.get(0);
    if (!format.equals(FORMAT)) {
      throw format.matches("format \\d+")
          ? new IOException(
              "%s has %s, and this Bluedock reads %s; use a newer Bluedock"
                  .formatted(record, format, FORMAT))
          : damaged(1);
    }
    Map<String, String> jars = new HashMap<>();
    Set<String> removed = new HashSet<>();
    for (int i = 1; i < lines.size(); i++) {
      Matcher line = JAR.matcher(lines.get(i));
      if (line.matches()) {
        jars.put(line.group(1), line.group(2));
      } else if (line.usePattern(REMOVED).matches()) {
        removed.add(line.group(1));
      } else if (!lines.get(i).isBlank()) {
        throw damaged(i + 1);
      }
    }
    return new Installed(jars, removed);
  }

  /** Copies a file in, where it counts for nothing until a record names it. */
  public Path stage(Path source) throws IOException {
    Path draft = draft();
    try (DigestInputStream in =
            new DigestInputStream(
                Files.newInputStream(source), MessageDigest.getInstance("SHA-256"));
        OutputStream out = Files.newOutputStream(draft)) {
      in.transferTo(out);
      Path jar = jar(HexFormat.of().formatHex(in.getMessageDigest().digest()) + ".jar");
      publish(draft, jar);
      return jar;
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every JDK has SHA-256", e);
    }
  }

  /** Replaces the record in one step. */
  public void commit(Installed installed) throws IOException {
    List<String> lines = new ArrayList<>(List.of(FORMAT));
    installed.jars().forEach((name, file) -> lines.add("install " + name + " " + file));
    installed.removed().forEach(name -> lines.add("remove " + name));
    publish(Files.write(draft(), lines), record);
  }

  /** Deletes the drafts, and the jars that the record does not name. */
  public void sweep() throws IOException {
    if (!Files.isDirectory(folder)) {
      return;
    }
    Collection<String> kept = read().jars().values();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        String name = String.valueOf(file.getFileName());
        if (name.matches("\\p{XDigit}{64}\\.jar|draft\\d+\\.tmp") && !kept.contains(name)) {
          Files.delete(file);
        }
      }
    }
  }

  private Path draft() throws IOException {
    Files.createDirectories(
        folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    return Files.createTempFile(folder, "draft", ".tmp");
  }

  private void publish(Path draft, Path target) throws IOException {
    sync(draft);
    Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    sync(folder);
  }

  private static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      channel.force(true);
    }
  }

  private IOException damaged(int line) {
    return new IOException(
        "%s is damaged at line %d; mend it, or move it away to have only the built-in bundles"
            .formatted(record, line));
  }
}
