package bt.media.wav;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.media.Track;
import bt.api.media.Track.Field;
import bt.media.Riff;
import bt.testkit.Hex;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Id3TagsTest {
  /** The title "Aÿ" in UTF-16 with a byte-order mark, and the track "3/12". */
  private static final String V3_FRAMES =
      "54495432 00000007 0000 01 FFFE 4100 FF00  5452434B 00000005 0000 00 332F3132";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "494433 0200 00 00000009  545432 000003 00 41FF",
        "494433 0300 00 00000024 " + V3_FRAMES + " 00000000",
        // Unsynchronised as a whole, after an extended header.
        "494433 0300 C0 0000001D  00000006 0000 00000000  54495432 00000007 0000 01 FF00FE 4100 FF0000",
        "494433 0400 00 0000000F  54495432 00000005 0000 03 41C3BF 00",
        // An unsynchronised frame with its data length, after an extended header.
        "494433 0400 40 0000001A  00000006 01 00  54495432 0000000A 0003 00000005 02 0041 00FF00"
      })
  void readsEachVersion(String tag) {
    assertThat(Id3Tags.read(Hex.bytes(tag))).containsEntry(Field.TITLE, "Aÿ");
  }

  @Test
  void textAfterALargePictureOutranksTheInfoTags() throws IOException {
    ByteArrayOutputStream tag = new ByteArrayOutputStream();
    tag.writeBytes(Hex.bytes("494433 0300 00 0004002A  41504943 00010000 0000"));
    tag.writeBytes(new byte[0x10000]);
    tag.writeBytes(Hex.bytes(V3_FRAMES));
    Path file =
        Riff.ramp(1, 8000, 0, 4)
            .chunk("ID3 ", tag.toByteArray())
            .info(UTF_8, "INAM", "Other", "IART", "Blue")
            .save(folder.resolve("in.wav"));
    try (WavReader reader = WavReader.open(file)) {
      assertThat(reader.tags())
          .isEqualTo(
              Track.titled("Aÿ")
                  .with(Field.ARTIST, "Blue")
                  .with(Field.TRACK_NUMBER, "3")
                  .with(Field.TRACK_COUNT, "12"));
    }
  }

  @Test
  void damageAnywhereLosesAtMostTheTags() {
    Random random = new Random(1);
    byte[] good = Hex.bytes("494433 0300 00 00000020 " + V3_FRAMES);
    for (int i = 0; i < 5000; i++) {
      byte[] bad = good.clone();
      bad[3] = (byte) (2 + random.nextInt(3));
      bad[5] = (byte) (random.nextInt(4) << 6);
      bad[random.nextInt(bad.length)] = (byte) random.nextInt();
      assertThat(Id3Tags.read(Arrays.copyOf(bad, random.nextInt(bad.length + 1))).keySet())
          .isSubsetOf(Field.TITLE, Field.TRACK_NUMBER);
    }
  }
}
