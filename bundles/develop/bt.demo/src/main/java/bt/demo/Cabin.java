package bt.demo;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.api.media.Playback;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Tells the demo's user what happens in the car, and saves what it plays. Owned by the stage. */
final class Cabin implements Car.Driver, Closeable {
  private final Stage stage;
  private final AudioFiles files;
  private final Path file;
  private final CompletableFuture<String> passkey = new CompletableFuture<>();
  private final List<String> lines = new ArrayList<>();
  private final Gaps gaps = new Gaps();
  private Car.Display display = Car.Display.BLANK;
  private AudioFiles.@Nullable Output output;
  private PcmFormat format = PcmFormat.CD;
  private long frames;

  Cabin(Stage stage, AudioFiles files, Path file) {
    this.stage = stage;
    this.files = files;
    this.file = file;
  }

  @Override
  public void seesPasskey(String digits) {
    passkey.complete(digits);
  }

  @Override
  public void seesDisplay(Car.Display next) {
    stage.post(() -> show(next));
  }

  @Override
  public void hears(PcmFormat shape, short[] samples) {
    short[] copy = samples.clone();
    long arrival = System.nanoTime();
    stage.post(
        () -> {
          gaps.packet(arrival, shape.durationOf(copy.length / shape.channels()));
          save(shape, copy);
        });
  }

  @Override
  public void hearsStop() {
    stage.post(gaps::stop);
  }

  Gaps gaps() {
    return gaps;
  }

  CompletableFuture<String> passkey() {
    return passkey;
  }

  Car.Display display() {
    return display;
  }

  /** The lyric lines that the display has shown, in order. */
  List<String> lines() {
    return lines;
  }

  Duration heard() {
    return format.durationOf(frames);
  }

  @Override
  public void close() throws IOException {
    if (output != null) {
      output.close();
    }
  }

  private void show(Car.Display next) {
    if (Tune.LINES.contains(next.title()) && !next.title().equals(display.title())) {
      lines.add(next.title());
    }
    display = next;
    if (!next.title().isEmpty() && next.state() != Playback.State.STOPPED) {
      stage.say("car", (next.state() == Playback.State.PAUSED ? "‖ " : "▶ ") + next.text());
    }
  }

  private void save(PcmFormat shape, short[] samples) throws IOException {
    if (output == null) {
      format = shape;
      output = files.create(file, shape);
    }
    output.write(samples, samples.length / shape.channels());
    frames += samples.length / shape.channels();
  }
}
