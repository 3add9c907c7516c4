package bt.itest.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import bt.itest.harness.SampleBundle;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Chord;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A stack plays to a car and hears sensors, through updates and lost links, and must not grow. */
class SoakBenchmark {
  private static final Duration LENGTH = Duration.ofMinutes(Long.getLong("soak.minutes", 30));
  private static final int SENSORS = 20;
  private static final int SENSORS_LOST_A_ROUND = 5;
  private static final List<String> SWAPPED =
      List.of(
          "bt.profile.a2dp", "bt.profile.avrcp", "bt.profile.gatt", "bt.codec.sbc", "bt.lyrics");
  private static final int RATE = 44_100;
  private static final int SONG_SECONDS = 10;
  private static final int AUDIO_SECONDS_A_ROUND = 25;
  private static final int LEAST_ROUNDS = 4;
  private static final String LYRIC = "The tide comes in, wave ";
  private static final int HEAP_SLACK_KIB = 64;

  @RegisterExtension final Bench bench = new Bench();

  private final List<Footprint> samples = new ArrayList<>();
  private Home stack;
  private SoakPeers peers;

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS)
  void measure() throws Exception {
    try (ServedRadio radio = new ServedRadio(bench);
        SoakPeers started = new SoakPeers(radio, SENSORS, LYRIC)) {
      peers = started;
      setUp(radio.serve("gateway"));
      System.out.printf(
          "%n| Second | Heap, KiB | Threads | Spare | Files | RSS, MiB | Audio, s | Lyric lines | Readings |%n|---|---|---|---|---|---|---|---|---|%n");
      long start = System.nanoTime();
      while (System.nanoTime() - start < LENGTH.toNanos() || samples.size() < LEAST_ROUNDS) {
        round(start);
      }
      stack.stop();
    }
    assertAll(
        () -> assertFlat("heap", "KiB", sample -> sample.heap() / 1024, HEAP_SLACK_KIB),
        () ->
            assertFlat("threads", "threads", sample -> sample.threads() - sample.spareThreads(), 0),
        () -> assertFlat("open files", "files", Footprint::files, 0));
  }

  private void setUp(String transport) throws Exception {
    Chord.lasting(SONG_SECONDS).writeWav(bench.file("tide.wav"));
    Files.write(
        bench.file("tide.lrc"),
        IntStream.range(0, SONG_SECONDS)
            .mapToObj(second -> "[00:%02d.00]%s%d".formatted(second, LYRIC, second))
            .toList());
    Files.copy(SampleBundle.build("bt.itest.sample.gateway"), bench.file("gateway.jar"));
    stack = bench.home().run(transport);
    stack.bt("install", "gateway.jar");
    stack.bt("connect", SoakPeers.addressOf(peers.car));
    peers.awaitCar();
    awaitReadings();
  }

  private void round(long start) throws IOException {
    int first = samples.size() * SENSORS_LOST_A_ROUND % SENSORS;
    peers.loseLinks(peers.sensors.subList(first, first + SENSORS_LOST_A_ROUND));
    long frames = peers.framesHeard.get() + (long) AUDIO_SECONDS_A_ROUND * RATE;
    Job play = stack.start("play", "--repeat", "tide.wav");
    awaitSong(play);
    SWAPPED.forEach(bundle -> stack.bt("install", "--force", bundle));
    Await.until(
        "the car has heard a round's audio",
        Bench.PATIENCE,
        () -> !play.isAlive() || peers.framesHeard.get() >= frames);
    awaitSong(play);
    String readings = awaitReadings();

    Footprint sample = Footprint.of(bench, stack.pid());
    samples.add(sample);
    System.out.printf(
        Locale.ROOT,
        "| %d | %d | %d | %d | %d | %.0f | %d | %d | %s |%n",
        TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start),
        sample.heap() / 1024,
        sample.threads(),
        sample.spareThreads(),
        sample.files(),
        sample.residentMib(),
        peers.framesHeard.get() / RATE,
        peers.linesShown.get(),
        readings);

    peers.loseLinks(List.of(peers.car));
    assertThat(play.status()).as("the status of a song that has lost its car").isOne();
    peers.awaitCar();
  }

  /** Waits for more audio and another lyric line. */
  private void awaitSong(Job play) {
    long frames = peers.framesHeard.get();
    long lines = peers.linesShown.get();
    Await.until(
        "the car hears audio and shows a line",
        Bench.PATIENCE,
        () ->
            !play.isAlive()
                || (peers.framesHeard.get() > frames && peers.linesShown.get() > lines));
    assertThat(play.isAlive()).as("the song plays on:%n%s", play.err().text()).isTrue();
  }

  /** Waits for a new value from each sensor, and gives the number of all so far. */
  private String awaitReadings() {
    return stack
        .bt(
            Stream.concat(Stream.of("readings"), peers.sensors.stream().map(SoakPeers::addressOf))
                .toArray(String[]::new))
        .strip();
  }

  /**
   * Compares the second quarter of the run with the last, since the first loads classes. A leak
   * raises the lowest sample, which work that happens to be under way does not.
   */
  private void assertFlat(String what, String unit, ToLongFunction<Footprint> measure, int slack) {
    int quarter = samples.size() / 4;
    long early =
        samples.stream().skip(quarter).limit(quarter).mapToLong(measure).min().orElseThrow();
    long late =
        samples.stream().skip(samples.size() - quarter).mapToLong(measure).min().orElseThrow();
    Report.figure(
        "Soak: growth of " + what + " from " + early,
        unit,
        (double) (late - early),
        Report.Target.atMost(slack));
    assertThat(late).as("%s at the end, in %s", what, unit).isLessThanOrEqualTo(early + slack);
  }
}
