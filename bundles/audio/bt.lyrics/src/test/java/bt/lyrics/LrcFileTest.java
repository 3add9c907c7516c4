package bt.lyrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.media.Track;
import bt.lyrics.Lyrics.Line;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LrcFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [1:02]          | 62000
          [01:02.5]       | 62500
          [01:02.05]      | 62050
          [01:02.005]     | 62005
          [01:02:50]      | 62500
          [01:02,50]      | 62500
          [ 01:02.50 ]    | 62500
          [01:02.50-1]    | 62500
          [101:02.50]     | 6062500
          [1:01:02.50]    | 3662500
          ［０１：０２．５０］ | 62500
          """)
  void readsEverySpellingOfATime(String time, long millis) throws IOException {
    assertThat(read(time + " word ").lines()).containsExactly(new Line(millis, "word"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r", "\r\r\n"})
  void sortsRepeatedAndUnorderedLinesWhateverTheirEnding(String ending) throws IOException {
    assertThat(read("[0:03][0:01] [0:04]chorus" + ending + "[0:02][Anna: ] verse" + ending).lines())
        .containsExactly(
            new Line(1000, "chorus"),
            new Line(2000, "[Anna: ] verse"),
            new Line(3000, "chorus"),
            new Line(4000, "chorus"));
  }

  @Test
  void aPositiveOffsetMakesLinesSoonerWhereverItStands() throws IOException {
    assertThat(read("[0:00.2]a\n[0:02]b\n[OFFSET: +500]").lines())
        .containsExactly(new Line(0, "a"), new Line(1500, "b"));
    assertThat(read("[offset:-500]\n[0:02]b").lines()).containsExactly(new Line(2500, "b"));
  }

  @Test
  void dropsWordTimings() throws IOException {
    assertThat(read("[0:01]<0:01.00> one <0:01.50> two <3\n[0:02]夜[0:02.30]航[0:02.90]").lines())
        .containsExactly(new Line(1000, "one two <3"), new Line(2000, "夜航"));
  }

  @Test
  void leavesOutWhatADisplayCannotShow() throws IOException {
    assertThat(read("\033[1m[0:01]a\tb\007\033[0m\n\uFEFF[0:02]c").lines())
        .containsExactly(new Line(1000, "a b"), new Line(2000, "c"));
  }

  @Test
  void keepsThirtyAccentsOfAPileThatWouldTakeMinutesToSort() throws IOException {
    String pile = "\u0301".repeat(100_000) + "\u0323".repeat(100_000);
    assertThat(read("[" + pile + "]\n[0:01]x" + pile).lines())
        .containsExactly(new Line(1000, "x" + pile.substring(0, 30)));
  }

  @Test
  void joinsATranslationToItsLine() throws IOException {
    assertThat(read("[0:01]\n[0:01]night\n[0:02]\n[0:01.00]夜\n[0:01]night").lines())
        .containsExactly(new Line(1000, "night / 夜"), new Line(2000, ""));
  }

  @Test
  void keepsTagsAndCountsLinesWithoutATime() throws IOException {
    Lyrics lyrics = read("[ti:Song [live]]\n[AR: Blue][by:me]\n\n[0:1x]oops\n[0:02]b");
    assertThat(lyrics.tags())
        .isEqualTo(Map.of(Track.Field.TITLE, "Song [live]", Track.Field.ARTIST, "Blue"));
    assertThat(lyrics.skipped()).containsExactly(4);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, 晚风 café",
    "UTF-16, 晚风 café",
    "x-UTF-16LE-BOM, 晚风 café",
    "UTF-16LE, 晚风 café",
    "UTF-16BE, 晚风 café",
    "GB18030, 晚风带我们回家 一路都是灯光 我在这里等你",
    "Big5, 晚風帶我們回家 一路都是燈光 我在這裡等你",
    "Shift_JIS, 夜の風にのって うちへかえろう",
    "EUC-KR, 저녁 바람을 타고 우리는 집으로 간다",
    "windows-1252, L’été dernier à la fenêtre",
    "windows-1252, Grüße"
  })
  void detectsTheEncoding(String encoding, String text) throws IOException {
    assertThat(read(("[0:01]" + text).getBytes(encoding), "").lines())
        .containsExactly(new Line(1000, text));
  }

  @ParameterizedTest
  @CsvSource({
    "GB18030, 晚风",
    "windows-1251, ветер",
    "windows-1250, biały żagiel",
    "windows-1254, ışık",
    "windows-1250, az idő elmúlt",
    "Shift_JIS, エントリ",
    "GB18030, 古いボートがあります。",
    "Big5, I’m I’m I’m don’t I’m it’s",
    "GB18030, don’t"
  })
  void anAmbiguousFileAsksForTheEncoding(String encoding, String text) throws IOException {
    byte[] bytes = ("[0:01]" + text).getBytes(encoding);
    assertThatThrownBy(() -> read(bytes, "")).hasMessageContaining("--encoding");
    assertThat(read(bytes, encoding).lines()).containsExactly(new Line(1000, text));
  }

  @ParameterizedTest
  @CsvSource({
    "Shift_JIS, windows-31j, ①夜の風",
    "GB2312, GBK, 晚風",
    "Big5, Big5-HKSCS, 我喺海邊",
    "latin1, windows-1252, l’été"
  })
  void aNamedEncodingIncludesWhatWindowsAddsToIt(String named, String real, String text)
      throws IOException {
    assertThat(read(("[0:01]" + text).getBytes(real), named).lines())
        .containsExactly(new Line(1000, text));
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, ''", "UTF-8, \uFEFF", "UTF-16LE, \uFEFF", "UTF-16BE, ''"})
  void aFileThatIsCutWithinACharacterNamesTheLine(String encoding, String mark) throws IOException {
    byte[] whole = (mark + "[0:01]晚风带我们回家\r\n[0:02]灯光").getBytes(encoding);
    assertThatThrownBy(() -> read(Arrays.copyOf(whole, whole.length - 1), ""))
        .hasMessageContaining("line 2 is cut short");
  }

  @Test
  void aByteOrderMarkOutranksTheNamedEncoding() throws IOException {
    assertThat(read("\uFEFF[0:01]晚风".getBytes(UTF_8), "Big5").lines())
        .containsExactly(new Line(1000, "晚风"));
  }

  @Test
  void refusesWithTheCause() {
    assertThatThrownBy(() -> read("just words")).hasMessageContaining("song.lrc: it has no timed");
    assertThatThrownBy(() -> read("\n[offset:soon]")).hasMessageContaining("offset on line 2");
    assertThatThrownBy(() -> read("[0:01]a\n".repeat(200_000))).hasMessageContaining("1 MiB");
    assertThatThrownBy(() -> read("[0:01]".repeat(2000) + "a".repeat(2000)))
        .hasMessageContaining("more than");
    assertThatThrownBy(() -> read(new byte[] {(byte) 0xE9}, "UTF-8"))
        .hasMessageContaining("line 1 is not in UTF-8");
  }

  private Lyrics read(String text) throws IOException {
    return read(text.getBytes(UTF_8), "");
  }

  private Lyrics read(byte[] bytes, String encoding) throws IOException {
    return new LrcFile(Files.write(folder.resolve("song.lrc"), bytes), encoding).read();
  }
}
