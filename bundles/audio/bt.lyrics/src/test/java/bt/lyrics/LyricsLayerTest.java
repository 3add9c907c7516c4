package bt.lyrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Settings;
import bt.api.adapter.Event;
import bt.api.media.DisplayLayer;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.Playback;
import bt.api.media.Track;
import bt.api.media.Track.Field;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LyricsLayerTest {
  private static final Track SONG =
      Track.titled("Song")
          .with(Field.ARTIST, "Singer")
          .with(Field.ALBUM, "Album")
          .withDuration(Duration.ofSeconds(9));

  @TempDir Path folder;
  private final Queue<Runnable> reads = new ArrayDeque<>();
  private LyricsLayer layer;
  private final AtomicInteger changes = new AtomicInteger();
  private Optional<String> offset = Optional.empty();
  private Track track;

  @BeforeEach
  void writeLyrics() throws IOException {
    layer = new LyricsLayer(reads::add, folder);
    track = withLyrics(SONG, "[ti:Other]\n[0:01]one\n[0:02]二\n[0:03]\n[0:04]four");
    layer.watch(changes::incrementAndGet);
  }

  @Test
  void theTitleIsTheLineAndTheArtistNamesTheSongWhileAlbumAndDurationStayTrue() {
    prepare();
    assertThat(showAt(1250))
        .isEqualTo(
            new DisplayLayer.View(
                SONG.with(Field.TITLE, "one").with(Field.ARTIST, "Song - Singer"),
                Optional.of(Duration.ofMillis(750))));
  }

  @Test
  void withNoLineTheRealTitleShows() {
    prepare();
    assertThat(showAt(-200).track()).isEqualTo(SONG);
    assertThat(showAt(-200).validFor()).contains(Duration.ofMillis(1200));
    assertThat(showAt(3500).track()).isEqualTo(SONG);
  }

  @Test
  void followsTheHeardPositionThroughPauseAndSeek() {
    prepare();
    assertThat(
            IntStream.of(1999, 1999, 2000, 8000, 1000).mapToObj(ms -> showAt(ms).track().title()))
        .containsExactly("one", "one", "二", "four", "one");
    assertThat(showAt(8000).validFor()).isEmpty();
  }

  @Test
  void theSignedOffsetMovesLinesAndWatchersHearOfItsChange() {
    prepare();
    offset = Optional.of("300");
    assertThat(showAt(2200).track().title()).isEqualTo("one");
    assertThat(showAt(2200).validFor()).contains(Duration.ofMillis(100));
    offset = Optional.of("-300");
    assertThat(showAt(1700).track().title()).isEqualTo("二");
    changes.set(0);
    layer.event(null, Event.of("settings"));
    assertThat(changes).hasValue(1);
  }

  @Test
  void installedMidSongItReadsOffTheCallersThreadAndThenTellsItsWatchers() {
    assertThat(showAt(2500).track()).isEqualTo(track);
    assertThat(showAt(2500).track()).isEqualTo(track);
    assertThat(reads).hasSize(1);
    reads.remove().run();
    assertThat(changes).hasValue(1);
    assertThat(showAt(2500).track().title()).isEqualTo("二");
  }

  @Test
  void aSuccessorHasTheLyricsAtOnceAndTwoLayersShowWhatOneDoes() throws InterruptedException {
    prepare();

    LyricsLayer successor = new LyricsLayer(task -> new Thread(task).start(), folder);
    successor.sessions =
        List.of(new FakeSession(null), new FakeSession(SONG), new FakeSession(track));
    successor.activate();
    successor.deactivate();
    for (List<LyricsLayer> layers : List.of(List.of(layer, successor), List.of(successor))) {
      assertThat(
              DisplayLayer.showThrough(
                  layers, track, Duration.ofMillis(1250), Optional.empty(), key -> offset))
          .isEqualTo(showAt(1250));
    }
  }

  @Test
  void aLyricReplyFitsOneFrameAndIsCutBetweenCharacters() throws IOException {
    String line = "a" + "歌🎵".repeat(200);
    track = withLyrics(SONG.with(Field.ARTIST, "é".repeat(300)), "[0:01]" + line);
    prepare();
    Track shown = showAt(1000).track();
    String texts = shown.title() + shown.artist() + shown.album() + "9000";
    assertThat(10 + 1 + 7 * 8 + texts.getBytes(UTF_8).length).isBetween(495, 512);
    assertThat(line).startsWith(shown.title());
    assertThat(shown.title().getBytes(UTF_8).length).isGreaterThan(190);
    assertThat(shown.album()).isEqualTo("Album");
  }

  @Test
  void tagsFillOnlyWhatTheTrackLacks() throws IOException {
    track = withLyrics(Track.titled("Song"), "[ti:Other]\n[ar:Blue]\n[0:01]one");
    prepare();
    assertThat(showAt(0).track()).isEqualTo(Track.titled("Song").with(Field.ARTIST, "Blue"));
  }

  @Test
  void prepareReadsAgainAndFailsWithTheCause() throws IOException {
    prepare();
    withLyrics(SONG, "[0:01]edited");
    prepare();
    assertThat(showAt(1000).track().title()).isEqualTo("edited");
    withLyrics(SONG, "no times");
    assertThatThrownBy(this::prepare).hasMessageContaining("no timed line");
    assertThat(showAt(1000).track()).isEqualTo(track);
    assertThat(reads).isEmpty();
  }

  @Test
  void onlyTheLastFewFilesAreKept() {
    Track first = track;
    for (int i = 0; i <= LyricsCache.CAPACITY; i++) {
      track = i == 0 ? first : SONG.with(Field.LYRICS_FILE, folder.resolve(i + ".lrc").toString());
      showAt(0);
    }
    reads.clear();
    track = first;
    showAt(0);
    assertThat(reads).hasSize(1);
  }

  private Track withLyrics(Track song, String text) throws IOException {
    return song.with(
        Field.LYRICS_FILE, Files.writeString(folder.resolve("song.lrc"), text).toString());
  }

  @Test
  void aDevicesOffsetAddsToTheSettingAndOutlastsTheBundle() {
    Address car = new Address(1);
    CompletableFuture<Void> stored = layer.setOffset(car, Duration.ofMillis(300));
    reads.remove().run();
    Await.result(stored);
    assertThat(changes).hasValue(1);

    layer = new LyricsLayer(reads::add, folder);
    prepare();
    Settings settings = key -> Optional.of("-100");
    Duration heard = Duration.ofMillis(1950);
    DisplayLayer.View late = layer.show(track, heard, Optional.of(car), settings);
    assertThat(late.track().title()).isEqualTo("one");
    assertThat(late.validFor()).contains(Duration.ofMillis(250));
    assertThat(layer.show(track, heard, Optional.of(new Address(2)), settings).track().title())
        .isEqualTo("二");
    assertThatThrownBy(() -> Await.result(layer.setOffset(car, Duration.ofSeconds(-61))))
        .hasMessageContaining("at most 60000 ms");
    assertThat(layer.offset(car)).hasMillis(300);
  }

  @Test
  void unpairingErasesThatDevicesOffsetAlone() {
    Address car = new Address(1);
    Address van = new Address(2);
    layer = new LyricsLayer(Runnable::run, folder);
    layer.event(null, Event.of("unpaired", car));
    assertThat(folder.resolve("lyric-offsets")).doesNotExist();

    Await.result(layer.setOffset(car, Duration.ofMillis(300)));
    Await.result(layer.setOffset(van, Duration.ofMillis(200)));
    layer.event(null, Event.of("unpaired", car));
    for (LyricsLayer version : List.of(layer, new LyricsLayer(Runnable::run, folder))) {
      assertThat(version.offset(car)).isZero();
      assertThat(version.offset(van)).hasMillis(200);
    }
  }

  @Test
  void onlyTwoVeryLongFilesStayInMemory() throws IOException {
    String text =
        IntStream.range(0, 7000)
            .mapToObj(minute -> "[" + minute + ":00]la\n")
            .collect(Collectors.joining());
    LyricsCache cache = new LyricsCache(reads::add, () -> {});
    List<LrcFile> files = new ArrayList<>();
    for (String name : List.of("a.lrc", "b.lrc", "c.lrc")) {
      LrcFile file = new LrcFile(Files.writeString(folder.resolve(name), text), "");
      files.add(0, file);
      cache.get(file);
      reads.remove().run();
    }
    assertThat(files.stream().map(file -> cache.get(file).lines().size()))
        .containsExactly(7000, 7000, 0);
  }

  private void prepare() {
    CompletableFuture<Void> done = layer.prepare(track);
    reads.remove().run();
    Await.result(done);
  }

  private DisplayLayer.View showAt(long millis) {
    return layer.show(
        track,
        Duration.ofMillis(millis),
        Optional.empty(),
        key -> offset.filter(value -> key.equals("lyrics.offset")));
  }

  /** Throws if it has no song. */
  private record FakeSession(Track song) implements MediaSession {
    @Override
    public Playback playback() {
      return new Playback(song, Playback.State.PLAYING, Duration.ZERO);
    }

    @Override
    public void press(MediaKey key) {}

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }
}
