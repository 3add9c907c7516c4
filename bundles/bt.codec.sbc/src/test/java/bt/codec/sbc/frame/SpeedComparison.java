package bt.codec.sbc.frame;

import bt.api.audio.PcmFormat;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;

/** Prints the warm codec's speed as a multiple of libsbc's, by CPU time. Linux only. */
public final class SpeedComparison {
  private static final FrameHeader HEADER =
      new FrameHeader(44_100, ChannelMode.JOINT, 16, 8, Allocation.LOUDNESS, 53);
  private static final int FRAMES = 100_000;
  private static final int ROUNDS = 5;

  private SpeedComparison() {}

  public static void main(String[] arguments) throws Exception {
    short[] bar = Signal.MUSIC.samples(PcmFormat.CD, 44_100);
    short[] music = new short[FRAMES * HEADER.samples()];
    for (int i = 0; i < music.length; i++) {
      music[i] = bar[i % bar.length];
    }
    byte[] frames = Streams.encode(HEADER, music);
    Path folder = Files.createTempDirectory("sbc");
    ProcessBuilder sbcenc = new Libsbc(folder).encoder(HEADER, music);
    ProcessBuilder sbcdec = new Libsbc(folder).decoder(frames, Path.of("/dev/null"));
    report("encode", () -> Streams.encode(HEADER, music), sbcenc);
    report("decode", () -> decode(frames), sbcdec);
    Files.delete(folder.resolve("in.au"));
    Files.delete(folder.resolve("in.sbc"));
    Files.delete(folder);
  }

  private static void decode(byte[] frames) {
    FrameDecoder decoder = new FrameDecoder();
    short[] samples = new short[HEADER.samples()];
    for (int at = 0; at < frames.length; at += HEADER.frameLength()) {
      decoder.decode(
          FrameHeader.ofFrame(frames, at, frames.length, HEADER), frames, at, samples, 0);
    }
  }

  private static void report(String job, Runnable ours, ProcessBuilder theirs) throws Exception {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    double ourBest = Double.MAX_VALUE;
    double theirBest = Double.MAX_VALUE;
    for (int round = 0; round < ROUNDS; round++) {
      long start = threads.getCurrentThreadCpuTime();
      ours.run();
      ourBest = Math.min(ourBest, (threads.getCurrentThreadCpuTime() - start) / 1e9);
      double before = childSeconds();
      if (theirs.redirectOutput(ProcessBuilder.Redirect.DISCARD).start().waitFor() != 0) {
        throw new IOException(theirs.command() + " failed");
      }
      theirBest = Math.min(theirBest, childSeconds() - before);
    }
    System.out.printf(
        "%s: %.2f s against libsbc's %.2f s, %.2f times its speed%n",
        job, ourBest, theirBest, theirBest / ourBest);
  }

  /** The user time of ended children, which leaves their file I/O out: cutime in proc(5). */
  private static double childSeconds() throws IOException {
    String stat = Files.readString(Path.of("/proc/self/stat"));
    return Long.parseLong(stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1)[13]) / 100.0;
  }
}
