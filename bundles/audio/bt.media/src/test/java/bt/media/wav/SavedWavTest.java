package bt.media.wav;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.audio.PcmFormat;
import bt.media.Riff;
import bt.testkit.Hex;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** However a sound is saved, it gives the clean file's samples, from a file and through a pipe. */
class SavedWavTest {
  /** More than the reader's buffer holds, and odd, so that some data chunks need padding. */
  private static final int FRAMES = 9001;

  private static final byte[] TITLE_TAG =
      Hex.bytes("494433 0300 00 0000000D 54495432 00000003 0000 00 4869");

  @TempDir Path folder;
  private final Random random = new Random(1);
  private final short[] clean = noise(2 * FRAMES);

  @ParameterizedTest
  @CsvSource({"1, 8", "1, 16", "1, 20", "1, 24", "1, 32", "3, 32", "3, 64"})
  void everyDepthInMonoAndStereoPlainAndExtensible(int tag, int bits) throws IOException {
    for (int channels = 1; channels <= 2; channels++) {
      short[] samples = noise(channels * FRAMES);
      for (int i = 0; bits == 8 && i < samples.length; i++) {
        samples[i] = (short) (samples[i] & 0xFF00);
      }
      for (Riff riff :
          List.of(Riff.of(tag, channels, 22_050, bits), Riff.extensible(tag, channels, bits, 0))) {
        riff.chunk("data", encode(samples, tag, bits)).info(UTF_8, "INAM", "Hi");
        assertGives(samples, riff.bytes());
      }
    }
  }

  /** The standard has them in the high bytes, and arecord in the low ones. */
  @ParameterizedTest
  @ValueSource(ints = {8, 0})
  void twentyFourBitsInFourBytes(int shift) throws IOException {
    ByteBuffer data = ByteBuffer.allocate(4 * clean.length).order(ByteOrder.LITTLE_ENDIAN);
    for (short sample : clean) {
      data.putInt((sample << 8 | random.nextInt(128)) << shift);
    }
    assertGives(clean, claiming24Bits(data.array()));
  }

  @Test
  void samplesThatContradictTheHeaderAreNotPlayedAsNoise() {
    assertThatThrownBy(() -> fromFile(claiming24Bits(Hex.bytes("11223344 55667788"))))
        .hasMessageContaining("says 24 bits, but its samples fill 32");
  }

  /** Those of a recorder that died, of ffmpeg, of sox and of arecord. */
  @ParameterizedTest
  @ValueSource(ints = {0, 0xFFFF_FFFF, 0x7FFF_F000, 0x8000_0000})
  void anUnknownLength(int claimed) throws IOException {
    byte[] file = stereo().chunk("data", claimed, audio()).bytes();
    ByteBuffer.wrap(file).putInt(4, Integer.reverseBytes(claimed + 36));
    assertGives(clean, file);
  }

  @ParameterizedTest
  @ValueSource(strings = {"00", "20", "41", "CD", ""})
  void chunksOfOddSizeWhateverPadsThem(String padding) throws IOException {
    Riff riff =
        stereo().chunk("bext", new byte[603]).chunk("iXML", 3, Hex.bytes("010203" + padding));
    assertGives(clean, riff.chunk("data", audio()).chunk("cue ", new byte[28]).bytes());
  }

  @ParameterizedTest
  @ValueSource(strings = {"RF64", "BW64"})
  void aLengthOf64Bits(String magic) throws IOException {
    byte[] sizes = littleEndian(28).putLong(Long.BYTES, audio().length).array();
    byte[] file =
        stereo().chunk("ds64", sizes).chunk("data", -1, audio()).info(UTF_8, "INAM", "Hi").bytes();
    ByteBuffer.wrap(file).put(magic.getBytes(UTF_8)).putInt(-1);
    assertGives(clean, file);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "APETAGEX and its items",
        "TAGa title",
        "ID3\3\0\0\0\0\0\0",
        "\0\0\0\0\0\0\0\0\0\0\0\0",
        "<!-- served in 3 ms -->"
      })
  void whatIsAppendedToAWholeFileIsNotAudio(String tail) throws IOException {
    assertGives(clean, joined(stereo().chunk("data", audio()).bytes(), tail.getBytes(ISO_8859_1)));
  }

  @Test
  void aTagThatWasCutShortIsNotAudio() throws IOException {
    assertGives(clean, stereo().chunk("data", audio()).chunk("id3 ", 9000, TITLE_TAG).bytes());
  }

  @Test
  void aTagInFront() throws IOException {
    byte[] file = joined(TITLE_TAG, stereo().chunk("data", audio()).bytes());
    assertGives(clean, file);
    assertThat(WavReader.open(new ByteArrayInputStream(file), "-").tags().title()).isEqualTo("Hi");
  }

  @Test
  void theFormatMayFollowTheAudioInAFileButNotInAPipe() throws IOException {
    byte[] format = stereo().bytes();
    byte[] file =
        new Riff()
            .chunk("data", audio())
            .raw(Arrays.copyOfRange(format, 12, format.length))
            .bytes();
    assertThat(fromFile(file)).isEqualTo(clean);
    assertThatThrownBy(() -> fromPipe(file)).hasMessageContaining("no format chunk before");
  }

  @Test
  void whatIsWrittenInAnyPiecesIsReadBack() throws IOException {
    for (int i = 0; i < 8; i++) {
      PcmFormat format = new PcmFormat(1000 + random.nextInt(767_000), 1 + random.nextInt(2));
      short[] samples = noise(format.channels() * random.nextInt(30_000));
      ByteArrayOutputStream pipe = new ByteArrayOutputStream();
      Path file = folder.resolve("out.wav");
      try (WavWriter toFile = WavWriter.create(file, format);
          WavWriter toPipe = WavWriter.stream(pipe, "-", format)) {
        int at = 0;
        while (at < samples.length) {
          int count = Math.min(samples.length - at, format.channels() * random.nextInt(20_000));
          for (WavWriter writer : List.of(toFile, toPipe)) {
            writer.write(Arrays.copyOfRange(samples, at, at + count), count / format.channels());
          }
          at += count;
        }
      }
      assertGives(samples, Files.readAllBytes(file));
      assertGives(samples, pipe.toByteArray());
      assertThat(WavReader.open(new ByteArrayInputStream(pipe.toByteArray()), "-").format())
          .isEqualTo(format);
    }
  }

  private void assertGives(short[] samples, byte[] file) throws IOException {
    assertThat(Arrays.mismatch(fromFile(file), samples))
        .as("the first difference from a file")
        .isEqualTo(-1);
    assertThat(Arrays.mismatch(fromPipe(file), samples))
        .as("the first difference from a pipe")
        .isEqualTo(-1);
  }

  private short[] fromFile(byte[] file) throws IOException {
    return readAll(WavReader.open(Files.write(folder.resolve("in.wav"), file)), file.length);
  }

  private static short[] fromPipe(byte[] file) throws IOException {
    return readAll(WavReader.open(new ByteArrayInputStream(file), "-"), file.length);
  }

  private static short[] readAll(WavReader reader, int mostFrames) throws IOException {
    try (reader) {
      short[] samples = new short[2 * mostFrames];
      return Arrays.copyOf(samples, reader.read(samples, mostFrames) * reader.format().channels());
    }
  }

  private short[] noise(int count) {
    short[] samples = new short[count];
    for (int i = 0; i < count; i++) {
      samples[i] = (short) random.nextInt();
    }
    return samples;
  }

  private static Riff stereo() {
    return Riff.of(1, 2, 44_100, 16);
  }

  private byte[] audio() {
    return encode(clean, 1, 16);
  }

  private static byte[] claiming24Bits(byte[] data) {
    byte[] file = Riff.of(1, 2, 48_000, 32).chunk("data", data).bytes();
    int bitsPerSample = 34;
    file[bitsPerSample] = 24;
    return file;
  }

  private static byte[] encode(short[] samples, int tag, int bits) {
    int size = (bits + 7) / 8;
    ByteBuffer data = ByteBuffer.allocate(size * samples.length).order(ByteOrder.LITTLE_ENDIAN);
    for (short sample : samples) {
      if (tag == 3 && bits == 32) {
        data.putFloat(sample / 32768f);
      } else if (tag == 3) {
        data.putDouble(sample / 32768.0);
      } else if (bits == 8) {
        data.put((byte) (sample / 256 + 128));
      } else {
        data.put(new byte[size - Short.BYTES]).putShort(sample);
      }
    }
    return data.array();
  }

  private static byte[] joined(byte[] first, byte[] second) {
    return littleEndian(first.length + second.length).put(first).put(second).array();
  }

  private static ByteBuffer littleEndian(int size) {
    return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }
}
