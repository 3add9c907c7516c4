package bt.media.song;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.audio.PcmFormat;
import bt.media.wav.Decoder;
import bt.media.wav.WavReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs ffprobe and ffmpeg, without a shell, on local files alone. Closing it ends every child. */
public final class Ffmpeg implements AutoCloseable {
  /**
   * Containers that hold their own audio. Playlists and scripts, which name other files, are left
   * out.
   */
  private static final String CONTAINERS =
      "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,ogg,tak,tta,w64,wav,wv";

  private static final Duration PROBE_LIMIT = Duration.ofSeconds(20);
  private static final int MAX_REPORT_BYTES = 256 * 1024;
  private static final long EXIT_SECONDS = 2;

  private final String searchPath;
  private final Set<Process> children = new HashSet<>();
  private boolean closed;

  /** Looks for the programs on this process's PATH. */
  public Ffmpeg() {
    this(Objects.requireNonNullElse(System.getenv("PATH"), ""));
  }

  public Ffmpeg(String searchPath) {
    this.searchPath = searchPath;
  }

  boolean isInstalled() {
    return find("ffmpeg").isPresent() && find("ffprobe").isPresent();
  }

  Song probe(Path file) throws IOException {
    String entries = "-select_streams a:0 -show_entries " + ProbeReport.ENTRIES + " -of flat";
    Process child = start("ffprobe", entries, file, "");
    CompletableFuture<?> deadline =
        new CompletableFuture<>().orTimeout(PROBE_LIMIT.toSeconds(), TimeUnit.SECONDS);
    deadline.whenComplete((unused, timeout) -> child.toHandle().destroyForcibly());
    try {
      ProbeReport report =
          new ProbeReport(new String(child.getInputStream().readNBytes(MAX_REPORT_BYTES), UTF_8));
      if (deadline.isDone()) {
        throw Song.cannotPlay(file, "ffprobe took more than " + PROBE_LIMIT.toSeconds() + " s");
      }
      PcmFormat format =
          report.format().orElseThrow(() -> Song.cannotPlay(file, "ffprobe finds no audio in it"));
      return new Song(report.track(), format, frame -> decode(file, format, frame), false);
    } finally {
      deadline.cancel(false);
      end(child);
    }
  }

  @Override
  public void close() {
    List<Process> running;
    synchronized (this) {
      closed = true;
      running = List.copyOf(children);
    }
    running.forEach(this::end);
  }

  private Decoder decode(Path file, PcmFormat format, long frame) throws IOException {
    String before = "-nostdin -threads 1";
    if (frame > 0) {
      before += " -ss " + format.durationOf(frame).toNanos() / 1000 + "us";
    }
    String after =
        "-map 0:a:0 -ar " + format.sampleRate() + " -ac " + format.channels() + " -f s16le pipe:1";
    Process child = start("ffmpeg", before, file, after);
    Decoder raw = WavReader.raw(child.getInputStream(), file.toString(), format);
    return new Decoder() {
      @Override
      public int read(short[] samples, int frames) throws IOException {
        int got = raw.read(samples, frames);
        if (got == 0 && hasExited(child) && child.exitValue() != 0) {
          throw Song.cannotPlay(
              file, "ffmpeg failed to decode it, with status " + child.exitValue());
        }
        return got;
      }

      @Override
      public void close() {
        end(child);
      }
    };
  }

  /** The options before and after the file are parted by spaces. */
  private synchronized Process start(String program, String before, Path file, String after)
      throws IOException {
    if (closed) {
      throw Song.cannotPlay(file, "the player has stopped");
    }
    Path executable =
        find(program).orElseThrow(() -> Song.cannotPlay(file, program + " is not installed"));
    List<String> command = new ArrayList<>(List.of(executable.toString(), "-v", "quiet"));
    command.addAll(List.of("-protocol_whitelist", "file", "-format_whitelist", CONTAINERS));
    command.addAll(options(before));
    // With the prefix, no name can pass for an option or another protocol.
    command.addAll(List.of("-i", "file:" + file.toAbsolutePath()));
    command.addAll(options(after));
    Process child =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    children.add(child);
    child.getOutputStream().close();
    return child;
  }

  private static List<String> options(String text) {
    return text.isEmpty() ? List.of() : List.of(text.split(" ", -1));
  }

  private void end(Process child) {
    child.destroyForcibly();
    hasExited(child);
    synchronized (this) {
      children.remove(child);
    }
  }

  /** Waits briefly, even on a thread that has been interrupted. */
  private static boolean hasExited(Process child) {
    child.onExit().completeOnTimeout(child, EXIT_SECONDS, TimeUnit.SECONDS).join();
    return !child.isAlive();
  }

  /** A relative entry of PATH would find a program wherever the stack was started. */
  private Optional<Path> find(String program) {
    return Arrays.stream(searchPath.split(File.pathSeparator, -1))
        .flatMap(folder -> Stream.of(new File(folder, program), new File(folder, program + ".exe")))
        .filter(file -> file.isAbsolute() && file.isFile() && file.canExecute())
        .map(File::toPath)
        .findFirst();
  }
}
