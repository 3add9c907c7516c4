package bt.itest.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.benchmark.Report.Target;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Chord;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Rebuild;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The warm codec in a JVM with the flags of {@code bt run}, beside libsbc's tools on the same
 * files.
 */
class SbcBenchmark {
  private static final int RATE = 44_100;
  private static final int SECONDS = 320;
  private static final int SAMPLE_BYTES = SECONDS * RATE * 2 * Short.BYTES;
  private static final int FRAME_BYTES = SECONDS * RATE / 128 * SbcWorker.FRAME_LENGTH;
  private static final int ROUNDS = 6;
  private static final String SBCENC = "sbcenc -j -s8 -B16 -b53 in.au";

  @RegisterExtension final Bench bench = new Bench();
  private Job worker;
  private int jobs;

  @Test
  void measure() throws Exception {
    writeAudio(bench.file("in.au"));
    bench.start("sh", "-c", SBCENC + " >in.sbc").succeed();
    assertThat(bench.file("in.sbc")).hasSize(FRAME_BYTES);
    List<String> command = new ArrayList<>(ShippedJava.of(bench, "run"));
    Path classes =
        Path.of(SbcWorker.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    String classPath =
        classes + ":" + Rebuild.shipped("bt.api") + ":" + Rebuild.shipped("bt.codec.sbc");
    command.addAll(List.of("-cp", classPath, SbcWorker.class.getName()));
    worker = bench.start(command.toArray(String[]::new));

    compare("decode", "in.sbc", SAMPLE_BYTES, "sbcdec -f /dev/null in.sbc", Target.atLeast(3));
    compare("encode", "in.au", FRAME_BYTES, SBCENC + " >/dev/null", Target.atLeast(0.5));
    Files.delete(bench.file("in.au"));
    Files.delete(bench.file("in.sbc"));
  }

  /** Takes each side's best round, so our first ones warm the compiler. */
  private void compare(String job, String file, int bytes, String tool, Target target) {
    double ours = Double.MAX_VALUE;
    double theirs = Double.MAX_VALUE;
    for (int round = 0; round < ROUNDS; round++) {
      worker.type(job + " " + file);
      String[] answer = worker.out().await("^" + ++jobs + " (.*)\\n").split(" ", -1);
      assertThat(Integer.parseInt(answer[1])).as("the bytes made").isEqualTo(bytes);
      ours = Math.min(ours, Long.parseLong(answer[0]) / 1e9);
      theirs = Math.min(theirs, cpuSeconds(tool));
    }
    String name = tool.substring(0, tool.indexOf(' '));
    Report.ratio(
        "SBC " + job + ", warm", "× real time", SECONDS / ours, name, SECONDS / theirs, target);
  }

  /** User and system time. Bash gives them in milliseconds, where /proc has steps of ten. */
  private double cpuSeconds(String tool) {
    Job timed = bench.start("bash", "-c", "LC_ALL=C TIMEFORMAT='%3U %3S'; time " + tool);
    timed.succeed();
    return Stream.of(timed.err().text().strip().split(" ")).mapToDouble(Double::parseDouble).sum();
  }

  /**
   * A Sun AU file of a chord in noise, whose levels keep changing so that no frame is like the
   * last.
   */
  private static void writeAudio(Path file) throws IOException {
    short[] chord = Chord.lasting(1).samples();
    Random random = new Random(1);
    ByteBuffer au = ByteBuffer.allocate(SbcWorker.AU_HEADER + SAMPLE_BYTES);
    au.put(".snd".getBytes(StandardCharsets.UTF_8))
        .putInt(SbcWorker.AU_HEADER)
        .putInt(SAMPLE_BYTES);
    int linear16 = 3;
    au.putInt(linear16).putInt(RATE).putInt(2);
    for (int at = 0; au.hasRemaining(); at += 2) {
      double fade = 1 - at % 22_050 / 22_050.0;
      double drum = 4_000 * Math.pow(fade, 4) * random.nextGaussian() / 2;
      for (int channel = 0; channel < 2; channel++) {
        double tones = fade * chord[(at + channel) % chord.length];
        au.putShort((short) (tones + drum * (1 - 0.3 * channel) + random.nextInt(-50, 50)));
      }
    }
    Files.write(file, au.array());
  }
}
