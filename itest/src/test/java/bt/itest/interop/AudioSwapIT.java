package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Capture;
import bt.itest.interop.harness.Chord;
import bt.itest.interop.harness.Cockpit;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Rebuild;
import bt.itest.interop.harness.Rtp;
import bt.itest.interop.harness.Sound;
import bt.testkit.Await;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code bt install} under a song that goes from one of our stacks to another. */
@Tag("interop")
class AudioSwapIT {
  private static final String A2DP = "bt.profile.a2dp";
  private static final String LINE = "One long breath";
  private static final int UPDATES = 100;
  private static final int CHANGED_EVERY = 10;

  /** The song is stopped when the updates are done, which takes long on a busy machine. */
  private static final int AMPLE_SECONDS = 300;

  @RegisterExtension final Bench bench = new Bench();

  private Cockpit cockpit;

  @Test
  void updatesLoseNothingAndSignalNothing() throws IOException {
    cockpit = Cockpit.on(bench);
    Chord.lasting(AMPLE_SECONDS).writeWav(bench.file("chord.song"));
    Files.writeString(bench.file("chord.lrc"), "[00:00.00]" + LINE);
    buildChanged();
    double undisturbed = undisturbedSignalToNoise();

    Job record = cockpit.record("swapped.wav");
    Instant began = Instant.now();
    Job play = cockpit.phone().start("play", "chord.song");
    Cockpit.awaitAudio(bench.file("swapped.wav"));
    for (int update = 1; update <= UPDATES; update++) {
      boolean changed = update % CHANGED_EVERY == CHANGED_EVERY / 2;
      String jar = changed ? "changed.jar" : Rebuild.shipped(A2DP).toString();
      cockpit.phone().bt("install", "--force", jar);
    }
    updateToTheChangedBuildAndRollBack();
    updateEveryBundleAtBothEnds(cockpit.phone(), cockpit.car());
    assertSoundsAs(undisturbed, finish(play, record));
    Instant ended = Instant.now();

    Capture capture = cockpit.car().stop();
    List<Rtp> song =
        Rtp.in(capture).stream()
            .filter(packet -> packet.time().isAfter(began) && packet.time().isBefore(ended))
            .toList();
    assertUnbroken(song);
    assertThat(sourcesInTurn(song))
        .isEqualTo(
            LongStream.rangeClosed(0, 2 * (UPDATES / CHANGED_EVERY + 1))
                .mapToObj(turn -> 1 + turn % 2)
                .toList());
    assertThat(capture.fields("btavdtp.signal_id", "frame.number").stream().map(Integer::valueOf))
        .as("AVDTP signals")
        .isNotEmpty()
        .noneMatch(at -> at > song.get(0).number() && at < song.get(song.size() - 1).number());
  }

  /**
   * A build with other names for its classes, one kept field more and one less, and no migration.
   * It marks its packets, so the car's capture shows which code sent each.
   */
  private void buildChanged() throws IOException {
    new Rebuild(A2DP)
        .change("MediaPacket", "SYNCHRONIZATION_SOURCE = 1;", "SYNCHRONIZATION_SOURCE = 2;")
        .change("Sender", ".*sentFrames.*", "")
        // Unless the new field has its default, the sequence numbers stop rising.
        .change("Packetizer", "private int sequence;", "$0 private int stride = 1;")
        .change("Packetizer", "sequence \\+ 1", "sequence + stride")
        .renameClasses()
        .writeTo(bench.file("changed.jar"));
  }

  private void updateToTheChangedBuildAndRollBack() {
    Map.of(cockpit.phone(), "a2dp-source", cockpit.car(), "a2dp-sink")
        .forEach(
            (end, profile) -> {
              String handedOver = "[{name: %s, outcome: HANDED_OVER}]".formatted(profile);
              assertThat(
                      end.json("install", "--force", "changed.jar")
                          .getAsJsonObject()
                          .get("profiles"))
                  .isEqualTo(JsonParser.parseString(handedOver));
              Cockpit.awaitAudio(bench.file("swapped.wav"));
              end.bt("rollback", A2DP);
            });
  }

  /** Meanwhile {@code bt remote} keeps working, and the car's stream and display never change. */
  private static void updateEveryBundleAtBothEnds(Home phone, Home car) {
    Job events = car.start("events", "--json");
    events.err().await("listening");
    for (String bundle : List.of(A2DP, "bt.profile.avrcp", "bt.codec.sbc", "bt.lyrics")) {
      List<Job> updates =
          Stream.of(phone, car).map(end -> end.start("install", "--force", bundle)).toList();
      do {
        assertThat(car.bt("remote", phone.address(), "track")).contains(LINE);
      } while (updates.stream().anyMatch(Job::isAlive));
      updates.forEach(update -> assertThat(update.succeed()).startsWith("updated " + bundle));
    }
    assertThat(phone.bt("remote", car.address(), "volume", "37")).isEqualTo("37\n");
    events.out().await("\"volume\":37");
    assertThat(events.out().all("\"type\":\"([^\"]+)"))
        .contains("volume")
        .doesNotContain("stream", "remote-track");
    events.close();
  }

  private static void assertUnbroken(List<Rtp> packets) {
    for (int i = 1; i < packets.size(); i++) {
      Rtp before = packets.get(i - 1);
      Rtp packet = packets.get(i);
      assertThat(packet.sequence()).as("%s", packet).isEqualTo((before.sequence() + 1) & 0xFFFF);
      assertThat(packet.timestamp())
          .as("%s", packet)
          .isEqualTo(before.timestamp() + before.frames());
    }
  }

  private static List<Long> sourcesInTurn(List<Rtp> packets) {
    return IntStream.range(0, packets.size())
        .filter(i -> i == 0 || packets.get(i).source() != packets.get(i - 1).source())
        .mapToObj(i -> packets.get(i).source())
        .toList();
  }

  private double undisturbedSignalToNoise() throws IOException {
    Chord.lasting(2).writeWav(bench.file("short.wav"));
    Job record = cockpit.record("plain.wav", "--seconds", "1.5");
    cockpit.phone().bt("play", "short.wav");
    record.succeed();
    double decibels = Chord.signalToNoise(Sound.readWav(bench.file("plain.wav"))).get(0);
    assertThat(decibels).as("signal to noise in dB with no update").isGreaterThan(40);
    return decibels;
  }

  /** Records on until the last update lies in a whole second. */
  private Sound finish(Job play, Job record) throws IOException {
    Path file = bench.file("swapped.wav");
    long enough = Files.size(file) + Chord.lasting(1).bytes() * 3 / 2;
    Await.until("the song goes on", Bench.PATIENCE, () -> file.toFile().length() > enough);
    assertThat(play.isAlive()).as("bt play is running:%n%s", play.err().text()).isTrue();
    assertThat(record.isAlive()).as("bt record is running:%n%s", record.err().text()).isTrue();
    record.close();
    record.succeed();
    return Sound.readWav(file);
  }

  private static void assertSoundsAs(double decibels, Sound heard) {
    assertThat(Chord.signalToNoise(heard))
        .as("signal to noise in dB of each second")
        .isNotEmpty()
        .allSatisfy(second -> assertThat(second).isCloseTo(decibels, within(1.0)));
  }
}
