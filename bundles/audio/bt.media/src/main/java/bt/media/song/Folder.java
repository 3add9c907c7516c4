package bt.media.song;

import bt.api.file.FileErrors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The sound files in a folder and below it, in natural order, and what else is there. */
public final class Folder {
  private static final Pattern SOUND =
      Pattern.compile(
          "(?is).*\\.(aac|ac3|aifc?|aiff|amr|ape|au|caf|dsf|dts|flac|m4a|m4b|mka|mp2|mp3|mp4|mpc|oga|ogg|opus|tak|tta|w64|wave?|webm|wma|wv)");
  private static final Pattern NUMBER = Pattern.compile("[0-9]+");
  private static final Pattern ACCENT = Pattern.compile("\\p{InCombiningDiacriticalMarks}");

  private record Named(String key, Path path) {}

  private final int mostSongs;
  private final List<Path> songs = new ArrayList<>();
  private final List<Path> others = new ArrayList<>();
  private final List<Path> unreadable = new ArrayList<>();

  private Folder(int mostSongs) {
    this.mostSongs = mostSongs;
  }

  /** Stops looking once it has more than so many songs. It opens no file. */
  public static Folder list(Path folder, int mostSongs) throws IOException {
    Folder listing = new Folder(mostSongs);
    try {
      listing.add(folder);
    } catch (IOException | UncheckedIOException e) {
      throw FileErrors.cannot("list", folder, e);
    }
    return listing;
  }

  public List<Path> songs() {
    return songs;
  }

  /**
   * Hidden files, links to folders, and files that are named neither like sound nor like lyrics.
   */
  public List<Path> others() {
    return others;
  }

  /** The folders within it that could not be listed. */
  public List<Path> unreadable() {
    return unreadable;
  }

  private void add(Path folder) throws IOException {
    List<Named> sorted;
    try (Stream<Path> entries = Files.list(folder)) {
      sorted =
          entries
              .map(path -> new Named(sortKey(String.valueOf(path.getFileName())), path))
              .sorted(Comparator.comparing(Named::key).thenComparing(Named::path))
              .toList();
    }
    for (Named entry : sorted) {
      if (songs.size() <= mostSongs) {
        addEntry(entry.path());
      }
    }
  }

  private void addEntry(Path path) {
    String name = String.valueOf(path.getFileName());
    if (name.startsWith(".")) {
      others.add(path);
    } else if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      try {
        add(path);
      } catch (IOException | UncheckedIOException e) {
        unreadable.add(path);
      }
    } else if (SOUND.matcher(name).matches() && !Files.isDirectory(path)) {
      songs.add(path);
    } else if (!name.toLowerCase(Locale.ROOT).endsWith(".lrc")) {
      others.add(path);
    }
  }

  /** Orders 2 before 10 and "a.wav" before "a b.wav", and ignores case and accents. */
  private static String sortKey(String name) {
    String plain =
        ACCENT
            .matcher(Normalizer.normalize(name, Normalizer.Form.NFKD))
            .replaceAll("")
            .toLowerCase(Locale.ROOT);
    return NUMBER
        .matcher(plain.replace('.', '\0'))
        .replaceAll(
            number -> {
              String digits = new BigInteger(number.group()).toString();
              // The longer number is the greater, and a name has at most 255 characters.
              return String.format(Locale.ROOT, "%03d", digits.length()) + digits;
            });
  }
}
