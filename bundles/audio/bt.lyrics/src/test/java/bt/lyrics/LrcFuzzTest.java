package bt.lyrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.api.media.Track;
import bt.fuzz.FuzzTarget;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;

/** A file's bytes, with its encoding detected and named, as far as the line on a display. */
class LrcFuzzTest extends FuzzTarget {
  private static final List<String> NAMES = List.of("GBK", "Big5", "Shift_JIS", "latin1", "UTF-16");
  private static final Pattern REFUSAL = Pattern.compile("(it|line|the offset) \\P{Cc}+");
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");
  private static final int FRAME_BYTES = 512;

  @Override
  protected List<byte[]> seeds() throws IOException {
    String start =
        "[ti:Tide]\r\n[ar:Blue][offset:-250]\n[0:09][1:01:02.5]<0:09.10>la <0,90>la\r[00:03:50]";
    return List.of(
        (start + "晚风 cafe\u0301\n[00:03.50]\033[1mwind\n［０１：０２］").getBytes(UTF_8),
        ("\uFEFF" + start + "晚风").getBytes(UTF_8),
        (start + "晚风").getBytes(StandardCharsets.UTF_16),
        (start + "晚风").getBytes(StandardCharsets.UTF_16LE),
        (start + "晚风带我们回家 一路都是灯光 我在这里等你").getBytes("GB18030"),
        (start + "晚風帶我們回家 一路都是燈光 我在這裡等你").getBytes("Big5"),
        (start + "夜の風にのって うちへかえろう").getBytes("Shift_JIS"),
        (start + "저녁 바람을 타고 우리는 집으로 간다").getBytes("EUC-KR"),
        (start + "L’été dernier à la fenêtre".repeat(20)).getBytes("windows-1252"));
  }

  @Override
  protected void feed(byte[] input) {
    for (String encoding : List.of("", NAMES.get(input.length % NAMES.size()))) {
      try {
        check(LrcFile.parse(input, encoding));
      } catch (IOException refusal) {
        assertTrue(REFUSAL.matcher(refusal.getMessage()).matches(), refusal.getMessage());
      }
    }
  }

  private static void check(Lyrics lyrics) {
    assertFalse(lyrics.lines().isEmpty());
    lyrics.tags().values().forEach(tag -> assertFalse(CONTROL.matcher(tag).find(), tag));
    long before = 0;
    for (Lyrics.Line line : lyrics.lines()) {
      assertTrue(line.millis() >= before, "lines are in order");
      before = line.millis();
      int begun = lyrics.begunBy(Duration.ofMillis(line.millis()));
      assertEquals(line.millis(), lyrics.lines().get(begun - 1).millis());
      assertFalse(CONTROL.matcher(line.text()).find(), line.text());
      String shown = OneFrame.fit(Track.titled(line.text())).title();
      assertTrue(line.text().startsWith(shown), "a line is cut between characters");
      assertTrue(shown.getBytes(UTF_8).length < FRAME_BYTES);
    }
  }
}
