package bt.lyrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.lyrics.Lyrics.Line;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** However a song is written down and saved, it reads as the clean file does. */
class SavedLyricsTest {
  private static final int SONGS = 20;
  private static final List<String> ENDINGS = List.of("\n", "\r\n", "\r", "\r\r\n", "\n\n");
  private static final List<String> UNICODE_ENDINGS = List.of("\u0085", "\u2028", "\u2029");

  private final Random random = new Random(1);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          UTF-8          | 晚风 带我们 回家 café ветер 🌊
          UTF-16         | 晚风 带我们 回家 café ветер 🌊
          x-UTF-16LE-BOM | 晚风 带我们 回家 café ветер 🌊
          UTF-16LE       | 晚风 带我们 回家 café ветер 🌊
          UTF-16BE       | 晚风 带我们 回家 café ветер 🌊
          GB18030        | 晚风 带我们 回家 一路都是 灯光 我在这里 等你 baby
          Big5           | 晚風 帶我們 回家 一路都是 燈光 我在這裡 等你 baby
          Big5-HKSCS     | 晚風 我喺 海邊 等你 返屋企 一路都是 我嘅 燈光
          windows-31j    | 夜の 風にのって うちへ かえろう ライト ソナタ 表 ① baby
          windows-1252   | L’été dernier à la fenêtre cœur Grüße canções col·lecció
          windows-1252   | I’m home I’m here I’m sailing don’t go it’s late
          """)
  void everyDialectInEveryEncodingGivesTheCleanFilesLines(String encoding, String words)
      throws IOException {
    for (int i = 0; i < SONGS; i++) {
      List<Line> song = compose(List.of(words.split(" ")));
      String clean =
          song.stream()
              .map(line -> "[" + time("%02d:%02d.%03d", line.millis(), 1) + "]" + line.text())
              .collect(Collectors.joining("\n"));
      assertThat(LrcFile.parse(clean.getBytes(UTF_8), "").lines()).isEqualTo(song);

      String text = writeDown(song, encoding);
      for (String named : List.of("", encoding)) {
        assertThat(LrcFile.parse(text.getBytes(encoding), named).lines()).as(text).isEqualTo(song);
      }
    }
  }

  /** A third of the lines repeat an earlier one, and some have a translation. */
  private List<Line> compose(List<String> words) {
    List<Line> song = new ArrayList<>();
    long millis = 1000;
    while (song.size() < 24) {
      millis += pick(List.of(1000, 2500, 3250, 4125));
      String text = pick(words) + " " + pick(words) + " " + pick(words);
      if (!song.isEmpty() && random.nextInt(3) == 0) {
        text = pick(song).text();
      } else if (random.nextInt(4) == 0) {
        text += " / " + pick(words);
      }
      song.add(new Line(millis, text));
    }
    return song;
  }

  private String writeDown(List<Line> song, String encoding) {
    int offset = pick(List.of(0, 500, -500));
    Map<String, String> timesByText = new LinkedHashMap<>();
    for (Line line : song) {
      timesByText.merge(line.text(), "[" + anyTime(line.millis() + offset) + "]", String::concat);
    }
    List<List<String>> groups = new ArrayList<>();
    groups.add(List.of("[offset:%+d]".formatted(offset)));
    timesByText.forEach(
        (text, times) ->
            groups.add(Stream.of(text.split(" / ")).map(part -> times + timeWords(part)).toList()));
    Collections.shuffle(groups, random);

    boolean unicode = encoding.contains("UTF");
    String mark = encoding.equals("UTF-8") && random.nextBoolean() ? "\uFEFF" : "";
    String ending = pick(unicode && random.nextBoolean() ? UNICODE_ENDINGS : ENDINGS);
    String heading = random.nextBoolean() ? song.get(0).text() + ending : "";
    return groups.stream()
        .flatMap(List::stream)
        .collect(Collectors.joining(ending, mark + heading, pick(List.of("", ending, "\032"))));
  }

  private String timeWords(String text) {
    return text.replace(" ", pick(List.of(" ", " <00:01.50>", " [00:01.50]", " <120,300>")));
  }

  private String anyTime(long millis) {
    List<String> spellings = new ArrayList<>(List.of(time("%d:%02d.%03d", millis, 1)));
    if (millis % 10 == 0) {
      spellings.add(time("%02d:%02d.%02d", millis, 10));
      spellings.add(time("%02d:%02d:%02d", millis, 10));
    }
    if (millis % 100 == 0) {
      spellings.add(time("%02d:%02d.%d", millis, 100));
    }
    if (millis % 1000 == 0) {
      spellings.add(time("%d:%02d", millis, 1000));
    }
    return pick(spellings);
  }

  private static String time(String format, long millis, int unit) {
    return String.format(
        Locale.ROOT, format, millis / 60_000, millis / 1000 % 60, millis % 1000 / unit);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
