package bt.media.player;

import bt.api.BluetoothException;
import bt.api.audio.AudioOutput;
import bt.api.audio.AudioSource;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.media.MediaSession;
import bt.api.media.Playback;
import bt.api.media.Track;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt play}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=play", Command.RIGHT + "=use"})
@CommandLine.Command(
    name = "play",
    description = "Stream WAV files to the active audio device, and return at the end.")
public final class PlayCommand implements Command {
  private static final Duration REFRESH = Duration.ofMillis(200);

  /** The position moves a packet at a time, so looking sooner than this finds nothing new. */
  private static final Duration SHORTEST_WAIT = Duration.ofMillis(10);

  private static final Duration START_LIMIT = Duration.ofSeconds(20);

  @Parameters(arity = "1..*", paramLabel = "FILE", description = "The songs, in order.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--lyrics",
      paramLabel = "FILE",
      description = "The song's LRC file. By default, song.lrc beside song.wav.")
  private @Nullable Path lyrics;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The lyrics' encoding, such as GB18030. By default it is detected.")
  private String encoding = "";

  @Spec private CommandSpec spec = CommandSpec.create();

  private final LongSupplier nanos;

  public PlayCommand() {
    this(System::nanoTime);
  }

  PlayCommand(LongSupplier nanos) {
    this.nanos = nanos;
  }

  @Override
  public void run(Invocation invocation) throws IOException, InterruptedException {
    checkUsage();
    List<Song> songs = checkSongs(invocation);
    RouteWatch watch = new RouteWatch(invocation, nanos);
    while (watch.route().isEmpty()) {
      Thread.sleep(REFRESH.toMillis());
    }
    for (AudioSource source : invocation.services(AudioSource.class)) {
      if (source instanceof FilePlayer earlier) {
        earlier.abort("stopped: another 'bt play' has taken over");
      }
    }
    try (FilePlayer player = new FilePlayer(songs)) {
      // The session comes first, so that a display has the title before the sound starts.
      invocation.publish(MediaSession.class, player);
      invocation.publish(AudioSource.class, player);
      follow(player, watch, invocation);
    } finally {
      invocation.progress("");
    }
  }

  private void checkUsage() {
    if (lyrics != null && files.size() > 1) {
      throw new ParameterException(
          spec.commandLine(),
          "--lyrics goes with one song; for several, put song.lrc beside song.wav");
    }
    try {
      encoding = encoding.isEmpty() ? "" : Charset.forName(encoding).name();
    } catch (IllegalArgumentException e) {
      throw new ParameterException(
          spec.commandLine(), "--encoding knows no '" + encoding + "'; try a name like GB18030", e);
    }
  }

  private List<Song> checkSongs(Invocation invocation) throws IOException, InterruptedException {
    LyricsFinder finder = new LyricsFinder(invocation, encoding);
    List<Song> songs = new ArrayList<>();
    for (Path file : files) {
      Song plain = Song.check(invocation.resolve(file));
      Song song =
          lyrics == null
              ? finder.withFound(plain)
              : finder.withNamed(plain, invocation.resolve(lyrics));
      songs.add(song.withDefault(Track.Field.TITLE, song.stem()));
    }
    return songs;
  }

  private void follow(FilePlayer player, RouteWatch watch, Invocation invocation)
      throws IOException, InterruptedException {
    Semaphore changes = new Semaphore(0);
    player.watch(changes::release);
    Progress progress = new Progress(invocation);
    long askedAt = nanos.getAsLong();
    // The state is read before the end is checked, so that the end is not reported as a stop.
    for (Playback now = player.playback(); !player.hasFinished(); now = player.playback()) {
      Duration wait = REFRESH;
      Optional<AudioOutput.Route> route = watch.route();
      if (route.isPresent()) {
        player.setDelay(route.get().delay());
        wait =
            progress.show(now, route.get()).filter(due -> due.compareTo(REFRESH) < 0).orElse(wait);
      }
      if (player.hasStarted() || !player.isPlaying()) {
        askedAt = nanos.getAsLong();
      } else if (nanos.getAsLong() - askedAt > START_LIMIT.toNanos()) {
        throw new BluetoothException(
            BluetoothException.Reason.TIMEOUT,
            "cannot play: the device took no audio in %d s; is something else playing on it?"
                .formatted(START_LIMIT.toSeconds()));
      }
      if (changes.tryAcquire(
          Math.max(wait.toNanos(), SHORTEST_WAIT.toNanos()), TimeUnit.NANOSECONDS)) {
        changes.drainPermits();
      }
    }
  }
}
