package bt.media.wav;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.api.media.Track;
import bt.api.media.Track.Field;
import bt.media.Riff;
import bt.testkit.Hex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WavFilesTest {
  private static final byte[] FOUR_SAMPLES = Hex.bytes("0100 0200 0300 0400");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "1, 8, 00 80 C0 40",
    "1, 12, 0080 0000 0040 00C0",
    "1, 16, 0080 0000 0040 00C0",
    "1, 24, 000080 7F0000 000040 0000C0",
    "1, 32, 00000080 00000000 00000040 000000C0",
    "3, 32, 000080BF 00000000 0000003F 000000BF",
    "3, 64, 000000000000F0BF 0000000000000000 000000000000E03F 000000000000E0BF"
  })
  void everyDepthGivesTheSameSamples(int tag, int bits, String data) throws IOException {
    for (Riff riff : List.of(Riff.of(tag, 1, 8000, bits), Riff.extensible(tag, 2, bits, 3))) {
      assertThat(samplesOf(riff.chunk("data", Hex.bytes(data))))
          .containsExactly(-32768, 0, 16384, -16384);
    }
  }

  @Test
  void floatsBeyondFullScaleClipAndNanIsSilent() throws IOException {
    Riff riff = Riff.of(3, 1, 8000, 32).chunk("data", Hex.bytes("00000040 000080FF 0000C07F"));
    assertThat(samplesOf(riff)).containsExactly(32767, -32768, 0);
  }

  @Test
  void surroundIsMixedDownBySpeakerWithoutClipping() throws IOException {
    // 5.1 frames: front left alone, centre alone, bass alone, back right alone, all at full scale.
    String frames =
        "1027 0000 0000 0000 0000 0000  0000 0000 1027 0000 0000 0000"
            + "0000 0000 0000 1027 0000 0000  0000 0000 0000 0000 0000 1027"
            + "FF7F".repeat(6);
    for (Riff riff : List.of(Riff.of(1, 6, 48_000, 16), Riff.extensible(1, 6, 16, 0x60F))) {
      assertThat(samplesOf(riff.chunk("data", Hex.bytes(frames))))
          .containsExactly(4142, 0, 2929, 2929, 0, 0, 0, 2929, 32767, 32767);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, -1, 0x7FFF_F000, 100, 2})
  void anUnknownOrWrongLengthGivesAllTheAudio(int claimed) throws IOException {
    Riff riff = Riff.of(1, 1, 8000, 16).chunk("data", claimed, FOUR_SAMPLES).raw(FOUR_SAMPLES);
    assertThat(samplesOf(riff)).containsExactly(1, 2, 3, 4, 1, 2, 3, 4);
  }

  @Test
  void extraChunksAreNotAudioAndTagsAreFoundOnEitherSide() throws IOException {
    Riff riff =
        Riff.of(1, 2, 96_000, 16)
            .chunk("JUNK", new byte[40_001])
            .info(UTF_8, "INAM", "夜航", "IART", "Blue")
            .chunk("data", FOUR_SAMPLES)
            .chunk("id3 ", new byte[11])
            .info(Charset.forName("windows-1252"), "IPRD", "Été")
            .info(Charset.forName("GBK"), "IGNR", "民谣");
    assertThat(samplesOf(riff)).containsExactly(1, 2, 3, 4);
    try (WavReader reader = WavReader.open(folder.resolve("in.wav"))) {
      assertThat(reader.format()).isEqualTo(new PcmFormat(96_000, 2));
      assertThat(reader.tags())
          .isEqualTo(Track.titled("夜航").with(Field.ARTIST, "Blue").with(Field.ALBUM, "Été"));
    }
  }

  @Test
  void rubbishAfterATagsEndDoesNotChangeItsEncoding() {
    assertThat(InfoTags.text(Hex.bytes("E5A49C 00 CDCD"))).isEqualTo("夜");
  }

  @Test
  void aBadFileIsNamedWithTheCause() throws IOException {
    Path file = folder.resolve("in.wav");
    assertRefused(file, "no such file");
    assertRefused(Files.writeString(file, ""), "it is empty");
    assertRefused(Files.writeString(file, "ID3 and so on, as an MP3 begins"), "not a WAV file");
    assertRefused(Riff.of(0x55, 2, 44_100, 0).save(file), "compressed");
    assertRefused(Riff.of(1, 0, 44_100, 16).save(file), "0 channels");
    assertRefused(Riff.of(1, 2, 0, 16).save(file), "0 Hz");
    assertRefused(Riff.of(1, 2, 44_100, 16).save(file), "cut short");
    assertRefused(Riff.of(0xFFFE, 2, 44_100, 16).save(file), "format chunk is cut short");
    assertRefused(Riff.of(1, 33, 44_100, 16).save(file), "33 channels, not 1 to 32");
    assertRefused(Riff.of(1, 2, 768_001, 16).save(file), "768001 Hz");
    Riff cluttered = Riff.of(1, 2, 44_100, 16);
    IntStream.range(0, 1000).forEach(unused -> cluttered.chunk("JUNK", new byte[0]));
    assertRefused(cluttered.chunk("data", FOUR_SAMPLES).save(file), "more than 1000 chunks");
  }

  @Test
  void writesTheCanonicalHeaderEvenWhenInterrupted() throws IOException {
    Path file = folder.resolve("out.wav");
    Thread.currentThread().interrupt();
    try (AudioFiles.Output output = new WavFiles().create(file, PcmFormat.CD)) {
      output.write(new short[] {1, -2, 9, 9}, 1);
    } finally {
      Thread.interrupted();
    }
    assertThat(file)
        .hasBinaryContent(
            Hex.bytes(
                "52494646 28000000 57415645 666D7420 10000000 0100 0200 44AC0000 10B10200"
                    + "0400 1000 64617461 04000000 0100 FEFF"));
  }

  @Test
  void theHeaderIsTrueBeforeTheFileIsClosed() throws IOException {
    Path file = folder.resolve("out.wav");
    try (AudioFiles.Output output = new WavFiles().create(file, PcmFormat.CD)) {
      output.write(new short[88_200], 44_100);
      ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file));
      assertThat(bytes.limit()).isGreaterThan(140_000);
      assertThat(Integer.reverseBytes(bytes.getInt(4))).isEqualTo(bytes.limit() - 8);
      assertThat(Integer.reverseBytes(bytes.getInt(40))).isEqualTo(bytes.limit() - 44);
    }
  }

  private static void assertRefused(Path file, String cause) {
    assertThatThrownBy(() -> new WavFiles().open(file))
        .hasMessageStartingWith("cannot read " + file + ": ")
        .hasMessageContaining(cause);
  }

  private int[] samplesOf(Riff riff) throws IOException {
    try (AudioFiles.Input input = new WavFiles().open(riff.save(folder.resolve("in.wav")))) {
      short[] samples = new short[200];
      int frames = input.read(samples, 100);
      assertThat(input.frames()).hasValue(frames);
      return IntStream.range(0, frames * input.format().channels()).map(i -> samples[i]).toArray();
    }
  }
}
