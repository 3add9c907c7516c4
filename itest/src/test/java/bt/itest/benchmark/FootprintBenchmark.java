package bt.itest.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.benchmark.Report.Target;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Chord;
import bt.itest.interop.harness.Cockpit;
import bt.itest.interop.harness.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a stack costs to start, to ask, to leave idle and to stream with, beside a bare Felix. */
class FootprintBenchmark {
  private static final int STARTS = 11;
  private static final int QUESTIONS = 41;
  private static final Duration SETTLING = Duration.ofSeconds(60);
  private static final Duration WINDOW = Duration.ofSeconds(20);

  /** Each has five SBC frames of 128 samples. */
  private static final double PACKETS_A_SECOND = 44_100 / 640.0;

  private static final String ON = "the adapter is on";
  private static final String OWN = "Felix with an archive of its own";
  private static final String SAME = "Felix with our archive";

  @RegisterExtension final Bench bench = new Bench();

  private String radio;
  private Program felixWithOurs;
  private Program felixWithItsOwn;

  @BeforeEach
  void setUp() throws IOException {
    radio = "unix:" + LoadedStack.radio(bench);
    Program felix =
        Program.java(bench, "run", BareFelix.class)
            .with(bench.file("felix").toString(), Program.DIST.resolve("bundles").toString());
    Path archive = bench.file("felix.jsa");
    felix
        .withArchiveFlag("-XX:ArchiveClassesAtExit=" + archive)
        .startUntil(BareFelix.READY)
        .close();
    assertThat(archive).exists();
    felixWithItsOwn = felix.withArchiveFlag("-XX:SharedArchiveFile=" + archive);
    Path ours = Program.DIST.resolve("cache/classes.jsa");
    assertThat(ours).exists();
    felixWithOurs = felix.withArchiveFlag("-XX:SharedArchiveFile=" + ours);
  }

  @Test
  void start() throws IOException {
    Program stack = Program.bt(bench.home(), "run", "--transport", radio);
    List<Double> ours = new ArrayList<>();
    List<Double> bare = new ArrayList<>();
    for (int i = 0; i < STARTS; i++) {
      ours.add(millisUntil(stack, ON));
      bare.add(millisUntil(felixWithItsOwn, BareFelix.READY));
    }
    Report.ratio("Start to ON", "ms", median(ours), OWN, median(bare), Target.atMost(1.5));
  }

  @Test
  void statusAndIdling() throws IOException, InterruptedException {
    Home home = running();
    Program status = Program.bt(home, "status");
    Program oneLine = Program.java(bench, "status", OneLine.class);
    List<Double> ours = new ArrayList<>();
    List<Double> least = new ArrayList<>();
    for (int i = 0; i < QUESTIONS; i++) {
      ours.add(status.millisToEnd());
      least.add(oneLine.millisToEnd());
    }
    Report.ratio(
        "`bt status`",
        "ms",
        median(ours),
        "A JVM that prints a line",
        median(least),
        Target.atMost(2));

    Usage usage = new Usage(home.pid());
    letPass(SETTLING);
    Map<String, Long> before = usage.wakeUps();
    double load = percentOfACore(usage);
    Map<String, Long> woken = since(before, usage);
    System.out.println("Wake-ups while idle: " + woken);
    Report.figure("CPU while idle", "% of a core", load, Target.NONE);
    Report.figure(
        "Idle wake-ups of our threads", "a second", perSecond(woken, true), Target.atMost(0));
    Report.figure(
        "Idle wake-ups of the JVM's and Felix's threads",
        "a second",
        perSecond(woken, false),
        Target.NONE);
  }

  @Test
  void streaming() throws IOException, InterruptedException {
    int seconds = (int) SETTLING.plus(WINDOW).toSeconds() * 2;
    Chord.lasting(seconds).writeWav(bench.file("song.wav"));
    Files.write(
        bench.file("song.lrc"),
        IntStream.iterate(0, at -> at < seconds, at -> at + 3)
            .mapToObj(at -> "[%d:%02d]Line at %d seconds".formatted(at / 60, at % 60, at))
            .toList());
    Home phone = running();
    Home car = running("--profiles", "a2dp-sink,avrcp-controller");
    car.bt("pairable", "60");
    phone.bt("connect", car.address());
    new Cockpit(phone, car).record("heard.wav");
    phone.start("play", "song.wav");

    Usage usage = new Usage(phone.pid());
    try (Program.Started own = felixWithItsOwn.startUntil(BareFelix.READY)) {
      letPass(SETTLING);
      Report.figure(
          "CPU while streaming with lyrics",
          "% of a core",
          percentOfACore(usage),
          Target.atMost(2));
      reportMemory(usage, OWN, own);
    }
    try (Program.Started same = felixWithOurs.startUntil(BareFelix.READY)) {
      reportMemory(usage, SAME, same);
    }
    reportPackets(usage);
    Cockpit.awaitAudio(bench.file("heard.wav"));
    assertThat(car.bt("remote", phone.address(), "track")).contains("Line at");
  }

  /** Last, since counting allocations adds to the process. */
  private static void reportPackets(Usage usage) throws IOException, InterruptedException {
    Map<String, Long> before = usage.wakeUps();
    letPass(WINDOW);
    Map<String, Long> woken = since(before, usage);
    System.out.println("Wake-ups while streaming: " + woken);
    Report.figure(
        "Wake-ups of our threads for an audio packet",
        "",
        perSecond(woken, true) / PACKETS_A_SECOND,
        Target.NONE);
    long allocated = usage.allocated();
    long began = System.nanoTime();
    letPass(WINDOW);
    double kilobytes = (usage.allocated() - allocated) / 1e3;
    double packets = PACKETS_A_SECOND * (System.nanoTime() - began) / 1e9;
    Report.figure("Allocated for an audio packet", "kB", kilobytes / packets, Target.NONE);
  }

  private static Map<String, Long> since(Map<String, Long> before, Usage usage) {
    Map<String, Long> woken = usage.wakeUps();
    woken.replaceAll((thread, count) -> Math.max(0, count - before.getOrDefault(thread, 0L)));
    return woken;
  }

  private static void reportMemory(Usage ours, String peer, Program.Started felix) {
    Report.ratio(
        "RSS while streaming with lyrics",
        "MiB",
        ours.residentMib(),
        peer,
        new Usage(felix.process().pid()).residentMib(),
        Target.atMost(1.4));
  }

  private Home running(String... options) {
    return bench.home().runAsShipped(radio, options);
  }

  private static double millisUntil(Program program, String text) throws IOException {
    try (Program.Started started = program.startUntil(text)) {
      return started.millis();
    }
  }

  private static double percentOfACore(Usage usage) throws InterruptedException {
    Duration before = usage.cpu();
    letPass(WINDOW);
    return 100.0 * usage.cpu().minus(before).toNanos() / WINDOW.toNanos();
  }

  private static double perSecond(Map<String, Long> wakeUps, boolean ours) {
    return wakeUps.entrySet().stream()
            .filter(thread -> thread.getKey().startsWith("bt-") == ours)
            .mapToDouble(Map.Entry::getValue)
            .sum()
        / WINDOW.toSeconds();
  }

  /** The length of the measurement, and no wait for anything. */
  private static void letPass(Duration time) throws InterruptedException {
    Thread.sleep(time.toMillis());
  }

  private static double median(List<Double> samples) {
    return Report.percentile(samples, 50);
  }
}
