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

/**
 * The sound files in a folder and below it, in natural order, and what else is there.
 *
 * @param others hidden files, links to folders, and files named neither like sound nor like lyrics
 * @param unreadable the folders within it that could not be listed
 */
public record Folder(List<Path> songs, List<Path> others, List<Path> unreadable) {
  private static final Pattern SOUND =
      Pattern.compile(
          "(?is).*\\.(aac|ac3|aifc?|aiff|amr|ape|au|caf|dsf|dts|flac|m4a|m4b|mka|mp2|mp3|mp4|mpc|oga|ogg|opus|tak|tta|w64|wave?|webm|wma|wv)");
  private static final Pattern NUMBER = Pattern.compile("[0-9]+");
  private static final Pattern ACCENT = Pattern.compile("\\p{InCombiningDiacriticalMarks}");

  private record Named(String key, Path path) {}

  /** Stops looking once it has more than so many songs. It opens no file. */
  public static Folder list(Path folder, int mostSongs) throws IOException {
    Folder listing = new Folder(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    try {
      listing.add(folder, mostSongs);
    } catch (IOException | UncheckedIOException e) {
      throw FileErrors.cannot("list", folder, e);
    }
    return listing;
  }

  private void add(Path folder, int mostSongs) throws IOException {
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
        addEntry(entry.path(), mostSongs);
      }
    }
  }

  private void addEntry(Path path, int mostSongs) {
    String name = String.valueOf(path.getFileName());
    if (name.startsWith(".")) {
      others.add(path);
    } else if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      try {
        add(path, mostSongs);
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
