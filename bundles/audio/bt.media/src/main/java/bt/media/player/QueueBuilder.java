package bt.media.player;

import bt.api.command.Invocation;
import bt.media.song.Folder;
import bt.media.song.Song;
import bt.media.song.Songs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns the files and folders that a user names into entries, and loads those when asked. */
final class QueueBuilder implements Entry.Loader {
  private static final int NAMES_SHOWN = 5;

  private final Invocation invocation;
  private final Songs songs;
  private final LyricsFinder finder;
  private final @Nullable Path lyrics;
  private final List<Entry> entries = new ArrayList<>();
  private @Nullable Song stream;

  /** Without named lyrics, they are looked for beside each song. */
  QueueBuilder(Invocation invocation, Songs songs, LyricsFinder finder, @Nullable Path lyrics) {
    this.invocation = invocation;
    this.songs = songs;
    this.finder = finder;
    this.lyrics = lyrics == null ? null : invocation.resolve(lyrics);
  }

  List<Entry> entries() {
    return entries;
  }

  /** The queue's only entry. */
  void addStream(Song song) throws IOException {
    stream = song;
    addEntry(Path.of("standard input"), true);
  }

  void add(Path typed) throws IOException {
    Path path = invocation.resolve(typed);
    if (!Files.isDirectory(path)) {
      songs.glanceAt(path);
      addEntry(path, true);
      return;
    }
    Folder folder = Folder.list(path, PlayQueue.LIMIT);
    tellSkipped(path, folder.others(), "hidden or not sound files");
    tellSkipped(path, folder.unreadable(), "folders that cannot be read");
    if (folder.songs().isEmpty()) {
      throw Song.cannotPlay(path, "it holds no sound files");
    }
    for (Path file : folder.songs()) {
      addEntry(file, false);
    }
  }

  @Override
  public Song check(Path file) throws IOException {
    return stream == null ? songs.check(file) : stream;
  }

  @Override
  public Song prepare(Path file, Song checked) throws IOException, InterruptedException {
    if (lyrics != null) {
      return finder.withNamed(checked, lyrics);
    }
    return checked.isStream() ? checked : finder.withFound(checked, file);
  }

  private void addEntry(Path file, boolean named) throws IOException {
    if (entries.size() == PlayQueue.LIMIT) {
      throw new IOException("cannot play so many files: a queue holds " + PlayQueue.LIMIT);
    }
    entries.add(new Entry(entries.size() + 1L, file, named, this));
  }

  private void tellSkipped(Path folder, List<Path> paths, String kind) {
    if (!paths.isEmpty()) {
      String names =
          paths.stream()
              .limit(NAMES_SHOWN)
              .map(path -> folder.relativize(path).toString())
              .collect(Collectors.joining(", "));
      String more =
          paths.size() > NAMES_SHOWN ? " and " + (paths.size() - NAMES_SHOWN) + " more" : "";
      invocation.note("skipped, as " + kind + ": " + names + more);
    }
  }
}
