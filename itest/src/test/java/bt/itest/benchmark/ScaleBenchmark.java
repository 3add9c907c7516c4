package bt.itest.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.benchmark.Report.Target;
import bt.itest.harness.SampleBundle;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Chord;
import bt.itest.interop.harness.Cockpit;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.sample.database.ManyServices;
import bt.testkit.Await;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each job at its usual size and at ten times that. */
class ScaleBenchmark {
  private static final int TIMES = 10;
  private static final int ROUNDS = 2;

  /** Ten times, and some room for tables that grow by doubling. */
  private static final Target LINEAR = Target.atMost(12);

  private static final Target FLAT = Target.atMost(1.5);
  private static final int SONG_MINUTES = 3;
  private static final int WAV_HEADER = 44;

  /** Does a job of some size once, and stops the meter while the stacks still hold all of it. */
  private interface Work {
    void run(int size, Meter meter) throws Exception;
  }

  /** The least time of its rounds, and the most memory: the JVM drops caches between readings. */
  private static final class Meter {
    private long start;
    private double millis = Double.MAX_VALUE;
    private double memory;

    void start() {
      start = System.nanoTime();
    }

    void stop(DoubleSupplier memoryNow) {
      millis = Math.min(millis, (System.nanoTime() - start) / 1e6);
      memory = Math.max(memory, memoryNow.getAsDouble());
    }
  }

  @RegisterExtension final Bench bench = new Bench();
  private final Random random = new Random(1);

  @Test
  void songLyricsAndQueue() throws Exception {
    Cockpit cockpit = Cockpit.on(bench);
    Home phone = cockpit.phone();
    String song = song(SONG_MINUTES);
    Runnable listQueue = () -> cockpit.car().bt("remote", phone.address(), "queue");
    play(phone, new Meter(), listQueue, song, "--lyrics", lyrics(1));

    compare(
        "Starting a song",
        SONG_MINUTES,
        "minutes",
        FLAT,
        FLAT,
        (minutes, meter) -> play(phone, meter, () -> {}, song(minutes)));
    compare(
        "Starting a song with lyrics",
        200,
        "lines",
        LINEAR,
        LINEAR,
        (lines, meter) -> play(phone, meter, () -> {}, song, "--lyrics", lyrics(lines)));

    compare(
        "Starting a queue and listing it in the car",
        1000,
        "songs",
        LINEAR,
        LINEAR,
        (songs, meter) ->
            play(
                phone,
                meter,
                () ->
                    assertThat(cockpit.car().bt("remote", phone.address(), "queue"))
                        .hasLineCount(songs),
                folder(song, songs)));
  }

  /** Playing takes as long as the song, so the encoder is what reads a long one to its end. */
  @Test
  void wholeSong() throws IOException {
    List<Meter> meters = new ArrayList<>();
    for (int minutes : List.of(SONG_MINUTES, TIMES * SONG_MINUTES)) {
      String song = song(minutes);
      Meter meter = new Meter();
      DoubleAccumulator peak = new DoubleAccumulator(Math::max, 0);
      meter.start();
      Job encode = bench.home().start("sbc", "encode", song, "song.sbc");
      Await.until(
          "the song is encoded",
          Bench.PATIENCE.multipliedBy(5),
          () -> {
            peak.accumulate(new Usage(encode.pid()).peakResidentMib());
            return !encode.isAlive();
          });
      meter.stop(peak::get);
      encode.succeed();
      meters.add(meter);
    }
    String what = "Encoding a song (" + TIMES * SONG_MINUTES + " minutes), ";
    String usual = SONG_MINUTES + " minutes";
    Report.ratio(what + "time", "ms", meters.get(1).millis, usual, meters.get(0).millis, LINEAR);
    Report.ratio(what + "peak RSS", "MiB", meters.get(1).memory, usual, meters.get(0).memory, FLAT);
  }

  @Test
  void gattDatabase() throws Exception {
    String radio = "unix:" + bench.file("radio.sock");
    bench.home().start("radio", radio).err().await("listening on");
    Home server = bench.home().run(radio, "profiles=gatt");
    Home client = bench.home().run(radio, "profiles=gatt");
    server.start("advertise", "--interval", "20").err().await("advertising");
    serve(server, client, 1, new Meter(), () -> 0);
    double idle = liveKib(server) + liveKib(client);
    compare(
        "Installing and discovering a GATT database",
        15,
        "services",
        LINEAR,
        LINEAR,
        (services, meter) ->
            serve(server, client, services, meter, () -> liveKib(server) + liveKib(client) - idle));
  }

  @Test
  void bondStore() throws Exception {
    String transport = "virtual:bonds";
    Home home = bench.home().runAsShipped(transport);
    home.json("devices");
    double empty = liveKib(home);
    home.stop();
    Path store = home.folder().resolve("store/default/" + home.address().replace(':', '-'));
    compare(
        "Starting and listing a store",
        100,
        "bonds",
        LINEAR,
        LINEAR,
        (bonds, meter) -> {
          writeBonds(store, bonds);
          meter.start();
          assertThat(home.runAsShipped(transport).json("devices").getAsJsonArray())
              .filteredOn(device -> device.getAsJsonObject().getAsJsonArray("bonds").size() == 2)
              .hasSize(bonds);
          meter.stop(() -> liveKib(home) - empty);
          home.stop();
        });
  }

  private static void compare(
      String job, int usual, String unit, Target time, Target memory, Work work) throws Exception {
    Meter small = measure(work, usual);
    Meter large = measure(work, TIMES * usual);
    String what = "%s (%d %s), ".formatted(job, TIMES * usual, unit);
    String peer = usual + " " + unit;
    Report.ratio(what + "time", "ms", large.millis, peer, small.millis, time);
    Report.ratio(what + "heap added", "KiB", large.memory, peer, small.memory, memory);
  }

  private static Meter measure(Work work, int size) throws Exception {
    Meter meter = new Meter();
    for (int round = 0; round < ROUNDS; round++) {
      work.run(size, meter);
    }
    return meter;
  }

  private void play(Home phone, Meter meter, Runnable meanwhile, String... arguments) {
    double idle = liveKib(phone);
    meter.start();
    try (Job play =
        phone.start(
            Stream.concat(Stream.of("play"), Stream.of(arguments)).toArray(String[]::new))) {
      play.err().await("^playing ");
      meanwhile.run();
      meter.stop(() -> liveKib(phone) - idle);
    }
  }

  /** The UUIDs are new each time, or the client would answer from its cache. */
  private void serve(Home server, Home client, int services, Meter meter, DoubleSupplier memory)
      throws Exception {
    String bundle = ManyServices.class.getPackageName();
    List<String> uuids =
        Stream.generate(() -> new UUID(random.nextLong(), 1).toString()).limit(services).toList();
    Path jar = bench.file("services.jar");
    Files.copy(SampleBundle.build(bundle), jar, StandardCopyOption.REPLACE_EXISTING);
    try (FileSystem entries = FileSystems.newFileSystem(jar)) {
      Files.write(entries.getPath("services"), uuids);
    }
    meter.start();
    server.bt("install", jar.toString());
    Await.until(
        "the client lists every service",
        Bench.PATIENCE,
        () ->
            uuids.stream()
                .allMatch(client.bt("gatt", "list", server.address(), "--json")::contains));
    meter.stop(memory);
    server.bt("uninstall", bundle);
  }

  /** What a full collection leaves. */
  private double liveKib(Home home) {
    Job histogram =
        bench.start(
            System.getProperty("java.home") + "/bin/jcmd",
            Long.toString(home.pid()),
            "GC.class_histogram");
    histogram.succeed();
    return Long.parseLong(histogram.out().await("^Total +\\d+ +(\\d+)")) / 1024.0;
  }

  private String song(int minutes) throws IOException {
    Path file = bench.file(minutes + ".song");
    if (!Files.exists(file)) {
      Chord.lasting(60).writeWav(file);
      byte[] minute = Files.readAllBytes(file);
      try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
        out.seek(minute.length);
        for (int written = 1; written < minutes; written++) {
          out.write(minute, WAV_HEADER, minute.length - WAV_HEADER);
        }
        for (int sizeField : List.of(4, WAV_HEADER - 4)) {
          out.seek(sizeField);
          out.writeInt(Integer.reverseBytes((int) out.length() - sizeField - 4));
        }
      }
    }
    return file.toString();
  }

  /** Under a new name each time, or the last round's would still be in memory. */
  private String lyrics(int lines) throws IOException {
    List<String> text =
        IntStream.range(0, lines)
            .mapToObj(line -> "[%d:%d]Line %d, 晚风带我们回家".formatted(line / 60, line % 60, line))
            .toList();
    return Files.write(bench.file(random.nextInt(Integer.MAX_VALUE) + ".lrc"), text).toString();
  }

  private String folder(String song, int songs) throws IOException {
    Path folder = bench.file(songs + "-songs");
    if (!Files.exists(folder)) {
      Files.createDirectory(folder);
      for (int number = 1; number <= songs; number++) {
        // The bench keeps a copy of each file that ends in .wav.
        Files.createLink(folder.resolve("Harbour Lights " + number + ".wave"), Path.of(song));
      }
    }
    return folder.toString();
  }

  private void writeBonds(Path store, int bonds) throws IOException {
    Files.createDirectories(store);
    for (int number = 0; number < bonds; number++) {
      Files.writeString(
          store.resolve("00-11-22-33-%02X-%02X.properties".formatted(number >> 8, number & 0xFF)),
          """
          name=Phone %d
          class=5a020c
          classic.key=%s
          classic.key-type=8
          le.address-type=public
          le.authenticated=true
          le.identity-key=%s
          le.key-size=16
          le.key.central=%s00000000000000000000
          le.secure-connections=true
          format=1
          """
              .formatted(number, key(), key(), key()));
    }
  }

  private String key() {
    return "%016x%016x".formatted(random.nextLong(), random.nextLong());
  }
}
