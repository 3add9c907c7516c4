package bt.media.player;

import bt.api.BluetoothException;
import bt.api.audio.AudioOutput;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.media.MediaSession;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.media.song.Ffmpeg;
import bt.media.song.Song;
import bt.media.song.Songs;
import bt.media.sound.SoundSystem;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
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
    description = "Stream files, folders, standard input or a sound input to the audio device.")
public final class PlayCommand implements Command {
  private static final Path STANDARD_INPUT = Path.of("-");
  private static final String ONE_SONG =
      "--lyrics goes with one song; for several, put song.lrc beside song.wav";
  private static final Duration REFRESH = Duration.ofMillis(200);

  /** With no progress line to draw, there is only the route to look at. */
  private static final Duration UNWATCHED_REFRESH = Duration.ofSeconds(1);

  /** The position moves a packet at a time, so looking sooner than this finds nothing new. */
  private static final Duration SHORTEST_WAIT = Duration.ofMillis(10);

  private static final Duration START_LIMIT = Duration.ofSeconds(20);

  @Parameters(
      arity = "0..*",
      paramLabel = "FILE",
      description = "The songs or folders of songs, in order; - for standard input.")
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

  @Option(names = "--repeat", description = "Play the queue again and again.")
  private boolean repeatAll;

  @Option(
      names = "--repeat-one",
      description = "Play each song again and again, until a key moves on.")
  private boolean repeatOne;

  @Option(names = "--shuffle", description = "Play the queue in a random order.")
  private boolean shuffle;

  @Option(
      names = "--rate",
      paramLabel = "HZ",
      description =
          "The rate of raw 16-bit samples on standard input, or of the sound input (44100).")
  private @Nullable Integer rate;

  @Option(
      names = "--channels",
      paramLabel = "N",
      description = "The channels of raw samples or of the sound input, 1 or 2 (2).")
  private @Nullable Integer channels;

  @Option(
      names = "--sound-device",
      arity = "0..1",
      fallbackValue = SoundSystem.DEFAULT,
      paramLabel = "NAME",
      description = "Stream this machine's sound input, or the one with NAME in its name.")
  private @Nullable String soundDevice;

  @Spec private CommandSpec spec = CommandSpec.create();

  private final LongSupplier nanos;
  private final Ffmpeg ffmpeg;
  private final SoundSystem.Access sound;

  public PlayCommand() {
    this(System::nanoTime, new Ffmpeg(), SoundSystem::ofThisMachine);
  }

  PlayCommand(LongSupplier nanos, Ffmpeg ffmpeg, SoundSystem.Access sound) {
    this.sound = sound;
    this.ffmpeg = ffmpeg;
    this.nanos = nanos;
  }

  @Override
  public void run(Invocation invocation) throws IOException, InterruptedException {
    checkUsage();
    try (ffmpeg;
        Player player = open(invocation)) {
      RouteWatch watch = new RouteWatch(invocation, nanos);
      while (watch.route().isEmpty()) {
        Thread.sleep(REFRESH.toMillis());
      }
      for (AudioSource source : invocation.services(AudioSource.class)) {
        if (source instanceof Player earlier) {
          earlier.abort("stopped: another 'bt play' has taken over");
        }
      }
      // The session comes first, so that a display has the title before the sound starts.
      invocation.publish(MediaSession.class, player);
      invocation.publish(AudioSource.class, player);
      follow(player, watch, invocation);
    } finally {
      invocation.progress("");
    }
  }

  private void checkUsage() {
    boolean piped = files.contains(STANDARD_INPUT);
    boolean live = soundDevice != null;
    refuseIf(!live && files.isEmpty(), "name a file, a folder, - or --sound-device");
    refuseIf(live && (!files.isEmpty() || lyrics != null), "--sound-device takes no files");
    refuseIf(files.contains(Path.of("")), "a file's name is empty");
    refuseIf(lyrics != null && files.size() > 1, ONE_SONG);
    refuseIf(piped && files.size() > 1, "- cannot be queued with other files");
    refuseIf(
        (piped || live) && !mode().equals(PlayMode.IN_ORDER),
        "only files can be repeated or shuffled");
    refuseIf(repeatAll && repeatOne, "give either --repeat or --repeat-one");
    refuseIf(
        !piped && !live && isRaw(),
        "--rate and --channels go with - or --sound-device; a file states its own");
    refuseIf(
        rate != null && (rate < Song.LOWEST_RATE || rate > Song.HIGHEST_RATE),
        "--rate is from " + Song.LOWEST_RATE + " to " + Song.HIGHEST_RATE + ", not " + rate);
    refuseIf(
        channels != null && channels != 1 && channels != 2,
        "--channels is 1 or 2, not " + channels);
    try {
      encoding = encoding.isEmpty() ? "" : Charset.forName(encoding).name();
    } catch (IllegalArgumentException e) {
      throw new ParameterException(
          spec.commandLine(), "--encoding knows no '" + encoding + "'; try a name like GB18030", e);
    }
  }

  private void refuseIf(boolean wrong, String message) {
    if (wrong) {
      throw new ParameterException(spec.commandLine(), message);
    }
  }

  private Player open(Invocation invocation) throws IOException, InterruptedException {
    if (soundDevice != null) {
      return LivePlayer.start(
          sound.grantTo(invocation), soundDevice, rawFormat(), invocation::note);
    }
    QueueBuilder builder =
        new QueueBuilder(
            invocation, new Songs(ffmpeg), new LyricsFinder(invocation, encoding), lyrics);
    for (Path file : files) {
      if (file.equals(STANDARD_INPUT)) {
        InputStream in = invocation.input();
        builder.addStream(isRaw() ? Songs.rawStream(in, rawFormat()) : Songs.wavStream(in));
      } else {
        builder.add(file);
      }
    }
    refuseIf(lyrics != null && builder.entries().size() > 1, ONE_SONG);
    return FilePlayer.start(
        new PlayQueue(builder.entries(), mode(), new Random(), invocation::note));
  }

  private PlayMode mode() {
    return new PlayMode(
        repeatOne ? PlayMode.Repeat.ONE : repeatAll ? PlayMode.Repeat.ALL : PlayMode.Repeat.OFF,
        shuffle);
  }

  private boolean isRaw() {
    return rate != null || channels != null;
  }

  private PcmFormat rawFormat() {
    return new PcmFormat(
        Objects.requireNonNullElse(rate, PcmFormat.CD.sampleRate()),
        Objects.requireNonNullElse(channels, PcmFormat.CD.channels()));
  }

  private void follow(Player player, RouteWatch watch, Invocation invocation)
      throws IOException, InterruptedException {
    Semaphore changes = new Semaphore(0);
    player.watch(changes::release);
    Progress progress = new Progress(invocation);
    long askedAt = nanos.getAsLong();
    // The state is read before the end is checked, so that the end is not reported as a stop.
    for (Optional<Playback> now = player.settledPlayback();
        !player.hasFinished();
        now = player.settledPlayback()) {
      Duration wait = invocation.isTerminal() || !player.hasStarted() ? REFRESH : UNWATCHED_REFRESH;
      Optional<AudioOutput.Route> route = watch.route();
      if (route.isPresent() && now.isPresent()) {
        player.setDelay(route.get().delay());
        Duration due = progress.show(now.get(), route.get()).orElse(wait);
        wait = due.compareTo(wait) < 0 ? due : wait;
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
