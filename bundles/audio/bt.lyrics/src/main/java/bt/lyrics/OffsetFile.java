package bt.lyrics;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import bt.api.Address;
import bt.api.file.AtomicFile;
import bt.api.io.Text;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The devices' offsets on disk. Format 1 has a line {@code ADDRESS=MILLISECONDS} for each, and ends
 * with {@code format=1}, so that a file that was cut short is known.
 */
final class OffsetFile {
  static final int MAX_DEVICES = 1000;

  private static final String FORMAT = "format=1";
  private static final Pattern ANY_FORMAT = Pattern.compile("format=\\d+");
  private static final Pattern OFFSET = Pattern.compile("(.+)=(-?\\d{1,5})");
  private static final int MAX_BYTES = 64 * 1024;

  private final Path file;
  private volatile Map<Address, Duration> offsets = Map.of();

  /** Reads the file, and warns if it cannot. */
  OffsetFile(Path file) {
    this.file = file;
    try {
      offsets = read().orElseThrow(() -> new IOException(file + " is damaged"));
    } catch (IOException e) {
      warn("no device has its lyric offset: " + e.getMessage());
    }
  }

  Duration get(Address device) {
    return offsets.getOrDefault(device, Duration.ZERO);
  }

  /** Blocks until it is on disk. */
  synchronized void set(Address device, Duration offset) throws IOException {
    // In an update, the other version of this bundle may have written since.
    Optional<Map<Address, Duration>> stored = read();
    if (stored.isEmpty()) {
      setAside();
    }
    Map<Address, Duration> changed = new HashMap<>(stored.orElse(offsets));
    changed.put(device, Duration.ofMillis(offset.toMillis()));
    changed.values().removeIf(Duration::isZero);
    if (changed.size() > MAX_DEVICES) {
      throw new IOException("at most " + MAX_DEVICES + " devices can have one; set another's to 0");
    }
    if (!stored.equals(Optional.of(changed))) {
      write(changed);
    }
    offsets = changed;
  }

  /** Empty if the file is damaged. */
  private Optional<Map<Address, Duration>> read() throws IOException {
    if (!Files.exists(file)) {
      return Optional.of(Map.of());
    }
    List<String> lines;
    try (InputStream in = Files.newInputStream(file)) {
      lines = new String(in.readNBytes(MAX_BYTES), ISO_8859_1).strip().lines().toList();
    }
    String last = lines.isEmpty() ? "" : lines.get(lines.size() - 1);
    if (!last.equals(FORMAT)) {
      if (ANY_FORMAT.matcher(last).matches()) {
        throw new IOException(file + " is from a later version of bt.lyrics");
      }
      return Optional.empty();
    }
    Map<Address, Duration> found = new HashMap<>();
    for (String line : lines.subList(0, lines.size() - 1)) {
      Matcher fields = OFFSET.matcher(line);
      Optional<Address> device =
          fields.matches() ? Address.tryParse(fields.group(1)) : Optional.empty();
      if (device.isEmpty()) {
        return Optional.empty();
      }
      found.put(device.get(), Duration.ofMillis(Long.parseLong(fields.group(2))));
    }
    return Optional.of(found);
  }

  private void write(Map<Address, Duration> all) throws IOException {
    String text =
        all.entrySet().stream()
            .map(entry -> entry.getKey() + "=" + entry.getValue().toMillis() + "\n")
            .sorted()
            .collect(Collectors.joining("", "", FORMAT + "\n"));
    AtomicFile.write(file, text.getBytes(ISO_8859_1));
  }

  private void setAside() throws IOException {
    Path aside = file;
    for (int number = 1; Files.exists(aside); number++) {
      aside = file.resolveSibling(file.getFileName() + ".damaged-" + number);
    }
    Files.move(file, aside);
    warn("the damaged lyric offsets are kept as " + aside);
  }

  private static void warn(String message) {
    System.getLogger(OffsetFile.class.getName()).log(Level.WARNING, Text.printable(message));
  }
}
