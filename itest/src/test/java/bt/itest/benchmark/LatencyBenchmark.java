package bt.itest.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.benchmark.Report.Target;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Capture;
import bt.itest.interop.harness.Chord;
import bt.itest.interop.harness.Cockpit;
import bt.itest.interop.harness.Rtp;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How soon a car hears of a lyric line, and has its answers. All times are from its capture. */
class LatencyBenchmark {
  private static final int RATE = 44_100;
  private static final String TRACK_CHANGED =
      "btavrcp.ctype == 0x0d && btavrcp.notification.event_id == 2";
  private static final String ATTRIBUTES = "btavctp.cr == 1 && btavrcp.pdu_id == 0x20";
  private static final Pattern DUE = Pattern.compile("Due at (\\d+)");

  /** No multiple of a packet's 14.5 ms, so lines fall on all parts of a packet. */
  private static final int LINE_MILLIS = 83;

  private static final int CLOCK_WINDOW_MILLIS = 250;

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void lyricLines() throws IOException {
    int seconds = 26;
    Capture heard = play(Cockpit.on(bench), seconds);
    List<Rtp> audio = Rtp.in(heard);
    List<String> delayReports = heard.fields("btavdtp.delay", "btavdtp.delay");
    double delay = Integer.decode(delayReports.get(delayReports.size() - 1)) / 10.0;
    NavigableSet<Double> notifications = new TreeSet<>();
    heard
        .fields(TRACK_CHANGED, "frame.time_epoch")
        .forEach(time -> notifications.add(millis(time)));

    // A notification names no line, but the answer that the car then fetches does.
    Map<Integer, Double> lateness = new HashMap<>();
    for (String answer : heard.fields(ATTRIBUTES, "frame.time_epoch", "btavrcp.setting_value")) {
      Matcher line = DUE.matcher(answer);
      if (line.find()) {
        int due = Integer.parseInt(line.group(1));
        double told = notifications.floor(millis(answer.split("\t", -1)[0]));
        lateness.putIfAbsent(due, told - arrivalOf(due, audio) - delay);
      }
    }
    int lines = lineTimes(seconds).size();
    assertThat(lateness.size()).as("lines that were shown").isGreaterThan(lines / 2);
    // A line that the next one overtook was at least that late.
    lineTimes(seconds).forEach(due -> lateness.putIfAbsent(due, (double) LINE_MILLIS));
    String what = "Lyric notification after its due time, ";
    Report.figure(what + "p50", "ms", Report.percentile(lateness.values(), 50), Target.NONE);
    Report.figure(
        what + "p99 of " + lines,
        "ms",
        Report.percentile(lateness.values(), 99),
        Target.atMost(20));
  }

  /** The song needs about 42,000 bytes a second. */
  @ParameterizedTest
  @ValueSource(ints = {40_000, 30_000})
  void repliesOnAFullLink(int bytesPerSecond) throws IOException {
    Capture heard = play(Cockpit.on(bench, "rate=" + bytesPerSecond), 11);
    List<Rtp> audio = Rtp.in(heard);
    double first = millis(audio.get(0).time());
    double last = millis(audio.get(audio.size() - 1).time());
    assertThat(last - first)
        .as("the time that the link took for the audio")
        .isGreaterThan(position(audio, audio.size() - 1));

    Map<String, Double> asked = new HashMap<>();
    List<Double> waits = new ArrayList<>();
    // The car's commands, and the phone's answers.
    for (String packet :
        heard.fields(
            "btavctp.cr == hci_h4.direction",
            "frame.time_epoch",
            "btavctp.transaction",
            "btavctp.cr")) {
      String[] fields = packet.split("\t", -1);
      double time = millis(fields[0]);
      if (Integer.decode(fields[2]) == 0) {
        asked.put(fields[1], time);
      } else {
        Double since = asked.remove(fields[1]);
        if (since != null && since > first && time < last) {
          waits.add(time - since);
        }
      }
    }
    assertThat(waits).hasSizeGreaterThan(100);
    Report.figure(
        "AVRCP reply on a link of %d kB/s that is full of audio, p99 of %d"
            .formatted(bytesPerSecond / 1000, waits.size()),
        "ms",
        Report.percentile(waits, 99),
        Target.atMost(100));
  }

  /** The car reads the track and registers again after each line, which gives the commands. */
  private Capture play(Cockpit cockpit, int seconds) throws IOException {
    Chord.lasting(seconds).writeWav(bench.file("chord.song"));
    Files.write(
        bench.file("chord.lrc"),
        lineTimes(seconds).stream()
            .map(due -> String.format(Locale.ROOT, "[00:%06.3f]Due at %d", due / 1000.0, due))
            .toList());
    cockpit.phone().bt("play", "chord.song");
    return cockpit.car().stop();
  }

  private static List<Integer> lineTimes(int seconds) {
    return IntStream.iterate(1000, due -> due < seconds * 1000, due -> due + LINE_MILLIS)
        .boxed()
        .toList();
  }

  /**
   * When a moment of the song arrives, by the most punctual of the packets just before it. Earlier
   * ones do not count, since a song that has stalled stays behind.
   */
  private static double arrivalOf(int moment, List<Rtp> audio) {
    return IntStream.range(0, audio.size())
        .filter(packet -> position(audio, packet) > moment - CLOCK_WINDOW_MILLIS)
        .takeWhile(packet -> position(audio, packet) <= moment)
        .mapToDouble(packet -> millis(audio.get(packet).time()) + moment - position(audio, packet))
        .min()
        .orElseThrow();
  }

  private static double position(List<Rtp> audio, int packet) {
    return (int) (audio.get(packet).timestamp() - audio.get(0).timestamp()) * 1000.0 / RATE;
  }

  private static double millis(String epochSeconds) {
    return Double.parseDouble(epochSeconds) * 1000;
  }

  private static double millis(Instant time) {
    return ChronoUnit.MICROS.between(Instant.EPOCH, time) / 1000.0;
  }
}
