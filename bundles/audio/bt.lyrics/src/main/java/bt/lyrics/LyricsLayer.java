package bt.lyrics;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Settings;
import bt.api.Threads;
import bt.api.Watchers;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Event;
import bt.api.file.FileErrors;
import bt.api.media.DisplayLayer;
import bt.api.media.LyricOffsets;
import bt.api.media.MediaSession;
import bt.api.media.Track;
import bt.api.media.Track.Field;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Shows the line that is being sung as the title, and "song - singer" as the artist.
 *
 * <p>In an update two versions run for a moment. The track that a layer gives names no lyrics file,
 * so the second leaves it alone.
 */
@Component(immediate = true)
public final class LyricsLayer implements DisplayLayer, LyricOffsets, AdapterListener {
  private static final System.Logger LOG = System.getLogger(LyricsLayer.class.getName());
  private static final String OFFSET = "lyrics.offset";
  private static final int MAX_WAITING_READS = 64;

  private static final Duration PRELOAD_LIMIT = Duration.ofSeconds(2);

  private final Watchers watchers = new Watchers();
  private final Executor reader;
  private final LyricsCache cache;
  private final OffsetFile offsets;

  @Reference volatile List<MediaSession> sessions = List.of();

  @Activate
  public LyricsLayer(BundleContext context) {
    this(readerThread(), homeOf(context));
  }

  LyricsLayer(Executor reader, Path home) {
    offsets = new OffsetFile(home.resolve("lyric-offsets"));
    this.reader = reader;
    cache = new LyricsCache(reader, watchers::changed);
  }

  /** Reads the lyrics of songs that play already, or their titles would flash up in an update. */
  @Activate
  void activate() throws InterruptedException {
    CompletableFuture<?>[] reads =
        sessions.stream().map(this::preload).toArray(CompletableFuture<?>[]::new);
    try {
      CompletableFuture.allOf(reads).get(PRELOAD_LIMIT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.log(Level.DEBUG, "not all lyrics were read ahead", e);
    }
  }

  @Deactivate
  void deactivate() {
    if (reader instanceof ExecutorService service) {
      service.shutdown();
    }
  }

  @Override
  public View show(Track track, Duration heard, Optional<Address> device, Settings settings) {
    Lyrics lyrics = fileOf(track).map(cache::get).orElse(Lyrics.NONE);
    if (lyrics.equals(Lyrics.NONE)) {
      return new View(track, Optional.empty());
    }
    Duration moment =
        heard
            .minusMillis(settings.getInt(OFFSET, 0))
            .minus(device.map(offsets::get).orElse(Duration.ZERO));
    List<Lyrics.Line> lines = lyrics.lines();
    int begun = lyrics.begunBy(moment);
    Optional<Duration> validFor =
        begun < lines.size()
            ? Optional.of(Duration.ofMillis(lines.get(begun).millis()).minus(moment))
            : Optional.empty();

    Track song =
        withGapsFilled(track, lyrics).with(Field.LYRICS_FILE, "").with(Field.LYRICS_ENCODING, "");
    String line = begun == 0 ? "" : lines.get(begun - 1).text();
    return new View(line.isEmpty() ? song : withLine(song, line), validFor);
  }

  @Override
  public CompletableFuture<Void> prepare(Track track) {
    Optional<LrcFile> file = fileOf(track);
    return file.isPresent()
        ? cache.load(file.get())
        : failedFuture(new BluetoothException(Reason.INVALID, "the track names no lyrics file"));
  }

  @Override
  public Duration offset(Address device) {
    return offsets.get(device);
  }

  @Override
  public CompletableFuture<Void> setOffset(Address device, Duration offset) {
    if (offset.compareTo(LIMIT) > 0 || offset.compareTo(LIMIT.negated()) < 0) {
      return failedFuture(
          new BluetoothException(
              Reason.INVALID, "a lyric offset is at most " + LIMIT.toMillis() + " ms either way"));
    }
    try {
      return CompletableFuture.runAsync(() -> store(device, offset), reader);
    } catch (RejectedExecutionException e) {
      return failedFuture(
          new BluetoothException(Reason.BUSY, "the lyrics bundle is busy or stopping", e));
    }
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  @Override
  public void event(Adapter adapter, Event event) {
    if (event.type().equals("settings")) {
      watchers.changed();
    } else if (event.type().equals("unpaired")) {
      Address.tryParse(String.valueOf(event.details().get("address"))).ifPresent(this::forget);
    }
  }

  /** It waits its turn behind any offset that is still to be stored. */
  private void forget(Address device) {
    setOffset(device, Duration.ZERO)
        .exceptionally(
            failure -> {
              String cause = BluetoothException.from(failure).getMessage();
              LOG.log(Level.WARNING, device + " keeps its lyric offset: " + cause);
              return null;
            });
  }

  private void store(Address device, Duration offset) {
    try {
      offsets.set(device, offset);
    } catch (IOException e) {
      throw new BluetoothException(
          Reason.FAILED, "cannot store the lyric offset: " + FileErrors.cause(e), e);
    }
    watchers.changed();
  }

  /** The bundle's own data folder does not outlast an update, so it is only the last resort. */
  private static Path homeOf(BundleContext context) {
    String home = context.getProperty(Adapter.HOME);
    return home == null ? context.getDataFile("").toPath() : Path.of(home);
  }

  /** Each session is asked on a thread of its own, so that one that blocks holds up no other. */
  private CompletableFuture<Void> preload(MediaSession session) {
    return CompletableFuture.supplyAsync(
            session::playback, task -> Threads.start("bt-lyrics", task))
        .thenCompose(playback -> prepare(playback.track().orElse(Track.titled(""))));
  }

  private static Track withGapsFilled(Track track, Lyrics lyrics) {
    Track filled = track;
    for (Map.Entry<Field, String> tag : lyrics.tags().entrySet()) {
      if (track.get(tag.getKey()).isEmpty()) {
        filled = filled.with(tag.getKey(), tag.getValue());
      }
    }
    return filled;
  }

  private static Track withLine(Track song, String line) {
    String credit =
        Stream.of(song.title(), song.artist())
            .filter(text -> !text.isEmpty())
            .collect(Collectors.joining(" - "));
    return OneFrame.fit(song.with(Field.TITLE, line).with(Field.ARTIST, credit));
  }

  private static Optional<LrcFile> fileOf(Track track) {
    return Optional.of(track.get(Field.LYRICS_FILE))
        .filter(name -> !name.isEmpty())
        .map(name -> new LrcFile(Path.of(name), track.get(Field.LYRICS_ENCODING)));
  }

  /** One thread, which lives only while there are files to read or write. */
  private static Executor readerThread() {
    return new ThreadPoolExecutor(
        0,
        1,
        1,
        TimeUnit.SECONDS,
        new ArrayBlockingQueue<>(MAX_WAITING_READS),
        Threads.named("bt-lyrics"));
  }
}
