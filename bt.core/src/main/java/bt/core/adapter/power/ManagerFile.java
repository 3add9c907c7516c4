package bt.core.adapter.power;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.BluetoothException;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.PowerRecord;
import bt.api.io.Text;
import bt.core.adapter.context.Users;
import bt.core.runtime.Futures;
import bt.core.store.Document;
import bt.core.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What an adapter's manager stores: whether it is wanted, the user, and the log. Safe on any
 * thread.
 */
public final class ManagerFile {
  static final int LOG_LIMIT = 32;

  private static final String WANTED = "wanted";
  private static final String USER = "user";
  private static final String RUNNING = "running";
  private static final String POWER_LOG = "log.power";
  private static final String CRASH_LOG = "log.crashes";
  private static final int LONGEST_TEXT = 300;

  private record Line(long number, Instant time, PowerRecord.Kind kind, String who, String reason)
      implements PowerRecord {
    static Optional<Line> parse(String text) {
      String[] fields = text.split("\t", -1);
      try {
        Instant time = Instant.parse(fields[1]);
        Kind kind = Kind.valueOf(fields[2]);
        return Optional.of(new Line(Long.parseLong(fields[0]), time, kind, fields[3], fields[4]));
      } catch (IllegalArgumentException | IndexOutOfBoundsException | DateTimeException damaged) {
        return Optional.empty();
      }
    }

    String stored() {
      return number + "\t" + time + "\t" + kind + "\t" + who + "\t" + reason;
    }
  }

  private final Document document;
  private final Optional<String> obstacle;

  /** Blocks. A file that cannot be read is left alone, and keeps the adapter off. */
  public ManagerFile(Path folder, Executor disk) {
    Store store = new Store(folder, disk);
    Document loaded;
    Optional<String> problem = Optional.empty();
    try {
      loaded = store.load("manager");
    } catch (IOException e) {
      loaded = store.inMemory("manager");
      problem = Optional.of(store.unreadable(e));
    }
    document = loaded;
    obstacle = problem;
  }

  public Optional<String> obstacle() {
    return obstacle;
  }

  /** Empty until somebody has turned Bluetooth on or off. */
  Optional<Boolean> wanted() {
    return document.get(WANTED).map(Boolean::parseBoolean);
  }

  CompletableFuture<Void> setWanted(boolean on) {
    return store(WANTED, Boolean.toString(on));
  }

  public String user() {
    return document.get(USER).filter(Users::isName).orElse(AdapterManager.OWNER);
  }

  public CompletableFuture<Void> setUser(String name) {
    return store(USER, name);
  }

  private CompletableFuture<Void> store(String key, String value) {
    return obstacle.isPresent()
        ? Futures.failed(BluetoothException.Reason.FAILED, obstacle.get())
        : document.put(key, value);
  }

  /** Notes whether the adapter exists, and returns what was noted before. */
  boolean setRunning(boolean running) {
    boolean before = document.get(RUNNING).equals(Optional.of("true"));
    document.put(RUNNING, Boolean.toString(running));
    return before;
  }

  /** In the order of their writing, as a device without a battery may boot with any date. */
  public List<PowerRecord> log() {
    return List.copyOf(lines());
  }

  synchronized void add(PowerRecord.Kind kind, String who, String reason) {
    String key = kind == PowerRecord.Kind.CRASH ? CRASH_LOG : POWER_LOG;
    long number = lines().stream().mapToLong(Line::number).max().orElse(0) + 1;
    List<Line> kept = new ArrayList<>(lines(key).toList());
    Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    kept.add(new Line(number, now, kind, oneLine(who), oneLine(reason)));
    document.put(
        key,
        kept.stream()
            .skip(Math.max(0, kept.size() - LOG_LIMIT))
            .map(Line::stored)
            .collect(Collectors.joining("\n")));
  }

  private List<Line> lines() {
    return Stream.concat(lines(POWER_LOG), lines(CRASH_LOG))
        .sorted(Comparator.comparingLong(Line::number))
        .toList();
  }

  private Stream<Line> lines(String key) {
    return document.get(key).orElse("").lines().flatMap(text -> Line.parse(text).stream());
  }

  private static String oneLine(String text) {
    return new String(Text.toUtf8(text.replaceAll("\\p{Cntrl}", " "), LONGEST_TEXT), UTF_8);
  }
}
