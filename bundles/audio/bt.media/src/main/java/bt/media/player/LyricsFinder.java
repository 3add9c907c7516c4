package bt.media.player;

import bt.api.BluetoothException;
import bt.api.command.Invocation;
import bt.api.media.DisplayLayer;
import bt.api.media.Track;
import bt.api.media.Track.Field;
import bt.media.song.Song;
import bt.media.song.Songs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** Gives songs their lyrics, and has the display layers check them. */
final class LyricsFinder {
  private static final long PREPARE_SECONDS = 10;

  /** A moment so early that no line is due, whatever the offsets. */
  private static final Duration BEFORE_ANY_LINE = Duration.ofDays(-365);

  private final Invocation invocation;
  private final String encoding;

  /** The encoding is empty if it is to be detected. */
  LyricsFinder(Invocation invocation, String encoding) {
    this.invocation = invocation;
    this.encoding = encoding;
  }

  /** The song with lyrics that the user named, which must be good. */
  Song withNamed(Song song, Path lyrics) throws IOException, InterruptedException {
    if (invocation.services(DisplayLayer.class).isEmpty()) {
      if (!Files.isRegularFile(lyrics)) {
        throw new IOException("cannot read " + lyrics + ": no such file");
      }
      invocation.note("warning: no lyrics will show until the bundle bt.lyrics is installed");
    }
    return prepared(song, lyrics);
  }

  /** The song with the lyrics that lie beside it, if there are good ones. */
  Song withFound(Song song, Path file) throws InterruptedException {
    Optional<Path> lyrics = beside(file);
    try {
      return lyrics.isPresent() ? prepared(song, lyrics.get()) : song;
    } catch (BluetoothException e) {
      invocation.note("warning: playing without lyrics: " + e.getMessage());
      return song;
    }
  }

  private Song prepared(Song plain, Path lyrics) throws InterruptedException {
    Song song =
        plain.with(Field.LYRICS_FILE, lyrics.toString()).with(Field.LYRICS_ENCODING, encoding);
    // Found anew for each song, since their bundles may be updated while a queue plays.
    List<DisplayLayer> layers = invocation.services(DisplayLayer.class);
    for (DisplayLayer layer : layers) {
      try {
        layer.prepare(song.track()).get(PREPARE_SECONDS, TimeUnit.SECONDS);
      } catch (ExecutionException | RuntimeException e) {
        throw BluetoothException.from(e);
      } catch (TimeoutException e) {
        throw new BluetoothException(
            BluetoothException.Reason.TIMEOUT,
            "cannot read " + lyrics + ": it took more than " + PREPARE_SECONDS + " s",
            e);
      }
    }
    // With no line to show, the lyrics layer fills the track's gaps from the LRC file's tags.
    Track shown =
        DisplayLayer.showThrough(
                layers,
                song.track(),
                BEFORE_ANY_LINE,
                Optional.empty(),
                invocation.adapter().settings())
            .track();
    return song.withDefault(Field.TITLE, shown.title())
        .withDefault(Field.ARTIST, shown.artist())
        .withDefault(Field.ALBUM, shown.album());
  }

  private static Optional<Path> beside(Path song) {
    String name = Songs.stem(song) + ".lrc";
    Path exact = song.toAbsolutePath().resolveSibling(name);
    Path folder = exact.getParent();
    if (folder == null || Files.exists(exact)) {
      return Optional.of(exact);
    }
    try (Stream<Path> siblings = Files.list(folder)) {
      return siblings
          .filter(file -> name.equalsIgnoreCase(String.valueOf(file.getFileName())))
          .min(Comparator.naturalOrder());
    } catch (IOException | UncheckedIOException e) {
      // A folder may let its files be read without letting itself be listed.
      return Optional.empty();
    }
  }
}
