package bt.core.store;

import bt.api.Address;
import bt.api.file.FileErrors;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The folder that holds what one controller knows: {@code adapter.properties}, and a file named by
 * its address for each bonded device. Keys are tied to a controller's address, so each has its own.
 */
public final class Store {
  private static final Logger LOG = System.getLogger(Store.class.getName());
  private static final String SUFFIX = ".properties";
  private static final String ADAPTER = "adapter";

  private final Path folder;
  private final Disk disk;

  /** The executor must run one task at a time, in order. */
  public Store(Path root, Address controller, Executor disk) {
    this(root.resolve(fileName(controller)), disk);
  }

  /** A folder for values that belong to no controller. */
  public Store(Path folder, Executor disk) {
    this.folder = folder;
    this.disk = new Disk(disk);
  }

  public Path folder() {
    return folder;
  }

  /** Says why it cannot be used. */
  public String unreadable(IOException cause) {
    return "the store " + folder + " cannot be read: " + FileErrors.cause(cause);
  }

  /** Tries again to write what could not be written. */
  public void retryWrites() {
    disk.retry();
  }

  /** Reads the adapter's own values. Blocks. */
  public Document loadAdapter() throws IOException {
    return load(ADAPTER);
  }

  /** Reads a document that is always kept, and empty at first. Blocks. */
  public Document load(String name) throws IOException {
    Path file = folder.resolve(name + SUFFIX);
    Optional<Document> found = isAbsent(file) ? Optional.empty() : load(file, document -> document);
    return found.orElseGet(() -> new Document(file, disk, Map.of(), true));
  }

  /**
   * Reads the bonded devices. Blocks. A file that is damaged, or that the reader rejects with an
   * {@link IllegalArgumentException}, is set aside and reported.
   */
  public <T> List<T> loadDevices(BiFunction<Address, Document, T> reader) throws IOException {
    List<T> devices = new ArrayList<>();
    if (!isAbsent(folder)) {
      try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*" + SUFFIX)) {
        for (Path file : files) {
          Optional<Address> address = deviceOf(file);
          if (address.isPresent()) {
            load(file, document -> reader.apply(address.get(), document)).ifPresent(devices::add);
          }
        }
      }
    }
    return devices;
  }

  /** The device that a file of a store is about, by its name. */
  public static Optional<Address> deviceOf(Path file) {
    String name = String.valueOf(file.getFileName());
    return name.endsWith(SUFFIX) ? Address.tryParse(name.replace(SUFFIX, "")) : Optional.empty();
  }

  /** An empty document, which stays in memory until it is kept. */
  public Document newDevice(Address address) {
    return inMemory(fileName(address));
  }

  public Document inMemory(String name) {
    return new Document(folder.resolve(name + SUFFIX), disk, Map.of(), false);
  }

  private <T> Optional<T> load(Path file, Function<Document, T> reader) throws IOException {
    try {
      return Optional.of(reader.apply(new Document(file, disk, RecordFile.read(file), true)));
    } catch (IllegalArgumentException e) {
      Path aside = setAside(file);
      LOG.log(
          Level.WARNING,
          "%s is damaged (%s) and was set aside as %s"
              .formatted(file, e.getMessage(), aside.getFileName()));
      return Optional.empty();
    } catch (IOException e) {
      throw new IOException(file.getFileName() + ": " + FileErrors.cause(e), e);
    }
  }

  /** A file that cannot even be looked at must not pass for a new one, and be replaced. */
  private static boolean isAbsent(Path path) {
    return Files.notExists(path, LinkOption.NOFOLLOW_LINKS);
  }

  private static Path setAside(Path file) throws IOException {
    for (int number = 1; ; number++) {
      Path aside = file.resolveSibling(file.getFileName() + ".damaged-" + number);
      if (!Files.exists(aside, LinkOption.NOFOLLOW_LINKS)) {
        return Files.move(file, aside);
      }
    }
  }

  private static String fileName(Address address) {
    return address.toString().replace(':', '-');
  }
}
