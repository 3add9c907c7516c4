package bt.media.player;

import bt.api.media.Track;
import bt.media.song.Song;
import bt.media.song.Songs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One place in the queue. Its file is looked at only when its turn is near. */
final class Entry {
  /** The slow steps from a file to a song. */
  interface Loader {
    /** Reads the format, length and tags. */
    Song check(Path file) throws IOException;

    /** Adds what is needed only to play it, such as its lyrics. */
    Song prepare(Path file, Song checked) throws IOException, InterruptedException;
  }

  private final long id;
  private final Path file;
  private final boolean named;
  private final Loader loader;
  private volatile @Nullable Song song;
  private volatile boolean prepared;

  /** A file is named if the user gave it, rather than its folder. */
  Entry(long id, Path file, boolean named, Loader loader) {
    this.id = id;
    this.file = file;
    this.named = named;
    this.loader = loader;
  }

  long id() {
    return id;
  }

  Path file() {
    return file;
  }

  boolean isNamed() {
    return named;
  }

  /** The song, if it has been checked. */
  Optional<Song> song() {
    return Optional.ofNullable(song);
  }

  boolean isPrepared() {
    return prepared;
  }

  /** What is known so far, which is at least the file's name. */
  Track track() {
    Track known = song().map(Song::track).orElse(Track.titled(""));
    return known.title().isEmpty() ? known.with(Track.Field.TITLE, Songs.stem(file)) : known;
  }

  /** Blocks the first time. */
  synchronized Song check() throws IOException {
    Song checked = song;
    if (checked == null) {
      checked = loader.check(file);
      song = checked;
    }
    return checked;
  }

  /** Blocks the first time. */
  synchronized Song prepare() throws IOException, InterruptedException {
    Song ready = check();
    if (!prepared) {
      ready = loader.prepare(file, ready);
      song = ready;
      prepared = true;
    }
    return ready;
  }
}
