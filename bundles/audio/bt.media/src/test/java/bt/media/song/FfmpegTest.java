package bt.media.song;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import bt.api.audio.PcmFormat;
import bt.api.media.Track.Field;
import bt.media.Riff;
import bt.media.wav.Decoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The source counts its frames at 8 kHz, so a sample tells its own position. */
@Tag("interop")
class FfmpegTest {
  private static final int FRAMES = 24_000;
  private static final String TITLE = "夜航 \"$HOME\" \\n `x`";

  @TempDir static Path folder;
  private final Ffmpeg ffmpeg = new Ffmpeg();
  private final Songs songs = new Songs(ffmpeg);

  @BeforeAll
  static void encode() throws Exception {
    Riff.ramp(2, 8000, 0, FRAMES).save(folder.resolve("in.wav"));
    List<String> command =
        new ArrayList<>(List.of("ffmpeg", "-nostdin", "-v", "error", "-i", "in.wav"));
    for (String output : List.of("a.flac", "a.mp3", "a.ogg", "a.m4a", "-c:a adpcm_ms adpcm.wav")) {
      for (String tag : List.of("title=" + TITLE, "artist=Blue\nDock", "track=3/12")) {
        command.addAll(List.of("-metadata", tag));
      }
      command.addAll(List.of(output.split(" ", -1)));
    }
    command.addAll(List.of("-ar", "192000", "large.flac"));
    assertThat(
            new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start()
                .waitFor())
        .isZero();
  }

  @AfterEach
  void close() {
    ffmpeg.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.mp3", "a.ogg", "a.m4a", "adpcm.wav"})
  void readsTheTagsAndAllOfTheAudio(String name) throws IOException {
    Song song = songs.check(folder.resolve(name));
    assertThat(song.format()).isEqualTo(new PcmFormat(8000, 2));
    assertThat(song.track().title()).isEqualTo(TITLE);
    assertThat(song.track().artist()).isEqualTo("Blue Dock");
    assertThat(song.track().get(Field.TRACK_COUNT)).isEqualTo("12");
    assertThat(song.track().duration().orElseThrow().toMillis()).isBetween(3000L, 3300L);
    short[] samples = new short[4 * FRAMES];
    try (Decoder decoder = song.audio().openAt(0)) {
      assertThat(decoder.read(samples, 2 * FRAMES)).isBetween(FRAMES, FRAMES + 1100);
      assertThat(decoder.read(new short[2], 1)).isZero();
    }
    assertThat((int) samples[2 * 12_000]).isCloseTo(12_000, within(1000));
  }

  @Test
  void aNameStaysTextAndASeekLandsOnItsFrame() throws IOException {
    Path file =
        Files.copy(
            folder.resolve("a.flac"), folder.resolve("-y concat:a.mp3|$(touch x);'%03d\n歌.flac"));
    short[] samples = new short[4];
    try (Decoder decoder = songs.check(file).audio().openAt(12_345)) {
      assertThat(decoder.read(samples, 2)).isEqualTo(2);
    }
    assertThat(samples).containsExactly(12_345, 12_345, 12_346, 12_346);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ffconcat version 1.0\nfile a.flac\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\na.mp3\n#EXT-X-ENDLIST\n",
        "only some words"
      })
  void aFileThatHasNoAudioOfItsOwnIsRefused(String text) throws IOException {
    Path file = Files.writeString(folder.resolve("list.m3u8"), text);
    assertThatThrownBy(() -> songs.check(file))
        .hasMessage("cannot play " + file + ": ffprobe finds no audio in it");
  }

  @Test
  void aFileThatVanishesAfterItsCheckIsAnError() throws IOException {
    Path file = Files.copy(folder.resolve("a.flac"), folder.resolve("gone.flac"));
    Song song = songs.check(file);
    Files.delete(file);
    try (Decoder decoder = song.audio().openAt(0)) {
      assertThatThrownBy(() -> decoder.read(new short[2], 1))
          .hasMessageContaining("gone.flac: ffmpeg failed");
    }
  }

  @Test
  void noChildOutlivesItsDecoderOrThePlayer() throws IOException {
    Song song = songs.check(folder.resolve("large.flac"));
    Decoder first = song.audio().openAt(0);
    song.audio().openAt(0).read(new short[2], 1);
    assertThat(children()).isEqualTo(2);
    first.close();
    assertThat(children()).isEqualTo(1);
    Thread.currentThread().interrupt();
    ffmpeg.close();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(children()).isZero();
    assertThatThrownBy(() -> song.audio().openAt(0)).hasMessageContaining("has stopped");
  }

  private static long children() {
    return ProcessHandle.current()
        .children()
        .filter(child -> child.info().command().orElse("").endsWith("ffmpeg"))
        .count();
  }
}
