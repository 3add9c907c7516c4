package bt.deploy.store;

import bt.api.file.AtomicFile;
import bt.deploy.store.Installed.Aside;
import bt.deploy.store.Installed.Entry;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.DigestInputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.Version;

/**
 * The folder {@code bundles} of a home. Jars are named by their SHA-256 and never change. One small
 * record says which of them count, so replacing it commits any number of changes at once.
 */
public final class BundleStore {
  private static final String JAR = "\\p{XDigit}{64}\\.jar";

  /** Release 0.1.0 left drafts of the second form. */
  private static final String DRAFT = "\\w+\\.new|draft\\d+\\.tmp";

  private static final String SOURCE =
      "(" + JAR + "|" + Installed.SHIPPED + "|" + Installed.NONE + ")";
  private static final String VERSION = "(\\d{1,10}\\.\\d{1,10}\\.\\d{1,10}(?:\\.[\\w-]+)?)";
  private static final Pattern ENTRY =
      Pattern.compile("bundle (\\S+) " + SOURCE + " previous " + SOURCE + " shipped " + VERSION);
  private static final Pattern ASIDE =
      Pattern.compile("aside (\\S+) " + SOURCE + " (.*)", Pattern.DOTALL);

  private final Path folder;
  private final RecordFile record;

  public BundleStore(Path home) {
    folder = home.resolve("bundles");
    record =
        new RecordFile(
            folder.resolve("installed"),
            "the next 'bt run' sets it aside and keeps what can be read");
  }

  public Path jar(String file) {
    return folder.resolve(file);
  }

  public Installed read() throws IOException {
    List<String> lines = record.read();
    List<Integer> unread = new ArrayList<>();
    Installed installed = parse(lines, unread::add);
    if (!unread.isEmpty()) {
      throw record.damaged(unread.get(0));
    }
    return installed;
  }

  /**
   * The record for a start. Of a damaged one the lines that can be read count, as a device that
   * does not start cannot be mended from afar.
   *
   * @param ownsHome whether to set a damaged one aside; the caller then holds the home's lock
   * @param warn hears of the damage
   */
  public Installed recover(boolean ownsHome, Consumer<String> warn) throws IOException {
    try {
      return read();
    } catch (RecordFile.Damage damage) {
      Installed rest = parse(record.allLines(), index -> {});
      warn.accept(
          ownsHome
              ? "%s is damaged and was set aside in %s; 'bt bundles' shows what is still installed"
                  .formatted(record.path(), setAside(rest))
              : String.valueOf(damage.getMessage()));
      return rest;
    }
  }

  /** The jars that only the damaged record named go with it, or a sweep would delete them. */
  private Path setAside(Installed rest) throws IOException {
    Path aside = folder.resolve("damaged-1");
    for (int number = 2; Files.exists(aside); number++) {
      aside = folder.resolve("damaged-" + number);
    }
    try (AtomicFile copy = AtomicFile.ownerOnly(aside.resolve("installed"))) {
      Files.copy(record.path(), copy.draft(), StandardCopyOption.REPLACE_EXISTING);
      for (Path jar : unused(JAR, rest)) {
        Files.move(jar, aside.resolve(jar.getFileName()));
      }
      copy.commit();
    }
    commit(rest);
    return aside;
  }

  private static Installed parse(List<String> lines, IntConsumer unread) {
    Map<String, Entry> entries = new HashMap<>();
    List<Aside> aside = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      Matcher line = ENTRY.matcher(lines.get(i));
      try {
        if (line.matches()) {
          entries.put(
              line.group(1), new Entry(line.group(2), line.group(3), new Version(line.group(4))));
        } else if (line.usePattern(ASIDE).matches()) {
          aside.add(new Aside(line.group(1), line.group(2), line.group(3)));
        } else if (!lines.get(i).isBlank()) {
          unread.accept(i);
        }
      } catch (IllegalArgumentException versionTooLarge) {
        unread.accept(i);
      }
    }
    return new Installed(entries, aside);
  }

  /** Replaces the record in one step. */
  public void commit(Installed installed) throws IOException {
    List<String> lines = new ArrayList<>();
    for (Map.Entry<String, Entry> each : installed.entries().entrySet()) {
      Entry entry = each.getValue();
      lines.add(
          "bundle %s %s previous %s shipped %s"
              .formatted(each.getKey(), entry.current(), entry.previous(), entry.shipped()));
    }
    for (Aside aside : installed.aside()) {
      String reason = aside.reason().replaceAll("\\R", " ");
      lines.add("aside %s %s %s".formatted(aside.name(), aside.source(), reason));
    }
    record.write(lines);
  }

  /**
   * Copies a file in, where it counts for nothing until a record names it. Check and use the copy
   * alone: the original can change at any time.
   *
   * @return nothing if it has more bytes than the limit, or grows past that meanwhile
   */
  public Optional<Path> stage(Path source, long limit) throws IOException {
    try (AtomicFile copy = AtomicFile.ownerOnly(jar("staged"));
        FileChannel in = FileChannel.open(source);
        FileChannel out = FileChannel.open(copy.draft(), StandardOpenOption.WRITE)) {
      if (in.size() > limit || out.transferFrom(in, 0, limit + 1) > limit) {
        return Optional.empty();
      }
      Path jar = jar(nameOf(copy.draft()));
      copy.commitAs(jar);
      return Optional.of(jar);
    }
  }

  /** The jar of a source. A failure's message says what is wrong with it, without naming it. */
  public BundleJar open(String name, String source, Distribution distribution) throws IOException {
    boolean shipped = source.equals(Installed.SHIPPED);
    Optional<Path> own = distribution.find(name).map(BundleJar::path);
    Path file =
        shipped
            ? own.orElseThrow(() -> new IOException("this Bluedock does not ship it"))
            : jar(source);
    if (!Files.exists(file)) {
      throw new IOException("its jar is gone; install it again");
    }
    if (!shipped && !nameOf(file).equals(source)) {
      throw new IOException("its jar has been damaged since it was installed; install it again");
    }
    return BundleJar.read(file);
  }

  /** What the record calls a jar of the store or of the distribution. */
  public static String sourceOf(BundleJar jar) {
    String file = String.valueOf(jar.path().getFileName());
    return file.matches(JAR) ? file : Installed.SHIPPED;
  }

  /** Deletes the drafts, and the jars that the record does not name. */
  public void sweep() throws IOException {
    for (Path file : unused(JAR + "|" + DRAFT, read())) {
      Files.delete(file);
    }
  }

  private List<Path> unused(String names, Installed installed) throws IOException {
    Set<String> kept = installed.sources();
    return Distribution.files(folder, names).stream()
        .filter(file -> !kept.contains(String.valueOf(file.getFileName())))
        .toList();
  }

  /** Returns the name that the bytes have in the store. */
  private static String nameOf(Path source) throws IOException {
    try (DigestInputStream in =
        new DigestInputStream(Files.newInputStream(source), Digests.sha256())) {
      in.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(in.getMessageDigest().digest()) + ".jar";
    }
  }
}
