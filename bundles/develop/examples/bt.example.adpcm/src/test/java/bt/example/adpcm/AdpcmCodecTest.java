package bt.example.adpcm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.api.io.MalformedPacketException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdpcmCodecTest {
  private static final Settings NO_SETTINGS = key -> Optional.empty();
  private static final HexFormat HEX = HexFormat.of();

  private final AudioCodec codec = new AdpcmCodec();

  @ParameterizedTest
  @CsvSource({
    "ffff0000010033, 44100, 2, ffff0000010022",
    "ffff0000010033, 48000, 1, ffff0000010011",
    "ffff0000010012, 44100, 1, ffff0000010012",
    "ffff0000010003, 44100, 2,",
    "4f000000010033, 44100, 2,",
    "ffff, 44100, 2,"
  })
  void choosesWithinItsOwnCapabilitiesOnly(String offer, int rate, int channels, String chosen) {
    assertThat(
            codec
                .choose(HEX.parseHex(offer), new PcmFormat(rate, channels), NO_SETTINGS)
                .map(HEX::formatHex))
        .isEqualTo(Optional.ofNullable(chosen));
  }

  @ParameterizedTest
  @CsvSource({"ffff0000020022, 0xC2", "ffff0000010032, 0xC3", "ffff0000010020, 0xC5"})
  void namesWhatIsWrongWithAConfiguration(String configuration, int code) {
    assertThat(codec.check(HEX.parseHex(configuration))).hasValue(code);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ffff0000010022", "ffff0000010021"})
  void eachPayloadAloneGivesItsTonesBack(String hex) {
    byte[] configuration = HEX.parseHex(hex);
    int channels = codec.format(configuration).channels();
    AudioCodec.Encoder encoder = codec.encoder(configuration, 663, NO_SETTINGS);
    short[] tones = new short[encoder.framesPerCall() * channels];
    for (int i = 0; i < tones.length; i++) {
      int frame = i / channels;
      double turns = (7.0 + 4 * (i % channels)) * frame / encoder.framesPerCall();
      tones[i] = (short) (20_000 * Math.cos(2 * Math.PI * turns));
    }
    encoder.encode(tones);
    byte[] second = encoder.encode(tones).get(0);
    short[] heard = codec.decoder(configuration).decode(second);

    assertThat(second).hasSize(663);
    assertThat(heard).hasSameSizeAs(tones);
    assertThat(
            IntStream.range(0, tones.length)
                .map(i -> Math.abs(heard[i] - tones[i]))
                .max()
                .orElseThrow())
        .isLessThan(400);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0000", "00005900000011"})
  void aDamagedPayloadIsMalformed(String payload) {
    AudioCodec.Decoder decoder = codec.decoder(HEX.parseHex("ffff0000010022"));
    assertThatThrownBy(() -> decoder.decode(HEX.parseHex(payload)))
        .isInstanceOf(MalformedPacketException.class);
  }
}
