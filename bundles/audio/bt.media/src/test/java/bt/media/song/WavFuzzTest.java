package bt.media.song;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.api.media.Track;
import bt.fuzz.FuzzTarget;
import bt.media.Riff;
import bt.media.wav.WavReader;
import bt.testkit.Hex;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The same bytes as a WAV file with its tags, as a WAV stream, and as ffprobe's report. */
class WavFuzzTest extends FuzzTarget {
  private static final int MAX_TAG_CHARACTERS = 1024;
  private static final String TITLE =
      "494433 0300 00 00000011 54495432 00000007 0000 01 FFFE 4100 FF00";
  private static final String UNSYNCHRONISED_TITLE =
      "494433 0400 40 0000001A 00000006 01 00 54495432 0000000A 0003 00000005 02 0041 00FF00";

  @Override
  protected List<byte[]> seeds() {
    byte[] audio = new byte[48];
    byte[] plain = Riff.ramp(1, 8000, 0, 5).bytes();
    return List.of(
        Riff.ramp(2, 44_100, 0, 8).info(UTF_8, "INAM", "夜航", "ITRK", "3/12").bytes(),
        Riff.of(1, 1, 8000, 8).chunk("JUNK", new byte[3]).chunk("data", 0, audio).bytes(),
        Riff.extensible(1, 6, 24, 0x3F)
            .chunk("data", audio)
            .chunk("id3 ", Hex.bytes(TITLE))
            .bytes(),
        Riff.of(3, 2, 48_000, 64)
            .chunk("ID3 ", Hex.bytes(UNSYNCHRONISED_TITLE))
            .chunk("data", audio)
            .bytes(),
        Riff.of(3, 1, 48_000, 32).chunk("ds64", new byte[28]).chunk("data", -1, audio).bytes(),
        Hex.bytes(TITLE + Hex.of(plain)),
        """
        streams.stream.0.sample_rate="44100"
        streams.stream.0.channels=2
        format.duration="1.500000"
        format.tags.title="A \\"B\\"\\n\\$"
        """
            .getBytes(UTF_8));
  }

  @Override
  protected void feed(byte[] input) throws IOException {
    Path file = Files.write(Files.createTempFile("fuzz", ".wav"), input);
    try (WavReader reader = WavReader.open(file)) {
      long frames = readAll(reader, input.length);
      assertEquals(reader.frames().orElseThrow(), frames);
      reader.seek(frames / 2);
      assertEquals(frames - frames / 2, readAll(reader, input.length));
      check(reader.tags());
    } catch (IOException refusal) {
      check(refusal);
    } finally {
      Files.delete(file);
    }
    try {
      Song song = Songs.wavStream(new ByteArrayInputStream(input));
      check(song.track());
      assertTrue(
          song.audio().openAt(0).read(new short[2 * input.length], input.length) < input.length);
    } catch (IOException refusal) {
      check(refusal);
    }
    ProbeReport report = new ProbeReport(new String(input, UTF_8));
    check(report.track());
    report.format().ifPresent(format -> assertTrue(format.sampleRate() <= Song.HIGHEST_RATE));
  }

  private static long readAll(WavReader reader, int mostFrames) throws IOException {
    return reader.read(new short[2 * mostFrames], mostFrames);
  }

  private static void check(Track track) {
    for (Track.Field field : Track.Field.values()) {
      assertTrue(track.get(field).codePoints().count() <= MAX_TAG_CHARACTERS);
    }
    track.duration().ifPresent(duration -> assertTrue(duration.toMillis() >= 0));
  }

  private static void check(IOException refusal) {
    assertTrue(
        refusal.getMessage().matches("cannot (read|play) .+: its? .+"), refusal.getMessage());
  }
}
