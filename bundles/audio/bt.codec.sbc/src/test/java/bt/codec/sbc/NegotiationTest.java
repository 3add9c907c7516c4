package bt.codec.sbc;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.testkit.Hex;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NegotiationTest {
  private final AudioCodec codec = new SbcCodec();

  @ParameterizedTest
  @CsvSource({
    "    , ffff0235, ffff0235",
    "20  , ffff0214, ffff0235",
    "76  , ffff024c, ffff024c",
    "0   , ffff0202, ffff0235",
    "999 , ffff02fa, ffff02fa"
  })
  void offersEveryModeAndAsASinkAtLeastTheMandatoryBitpools(
      String limit, String source, String sink) {
    assertThat(Hex.of(codec.sourceCapabilities(limitedTo(limit)))).isEqualTo(source);
    assertThat(Hex.of(codec.sinkCapabilities(limitedTo(limit)))).isEqualTo(sink);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "the best of everything,        ffff0240, 44100, 2,    , 21150235",
    "the preferred rate,            ffff0235, 48000, 2,    , 11150235",
    "another rate,                  1fff0235, 44100, 2,    , 11150235",
    "a rate that SBC lacks,         ffff0235, 22050, 2,    , 21150235",
    "mono for mono,                 ffff0223, 16000, 1,    , 88150223",
    "stereo for mono if it must,    f3ff0235, 44100, 1,    , 21150235",
    "the poorest sink,              888a0235, 44100, 2,    , 888a0235",
    "the sink's range,              ffff0a23, 44100, 2,    , 21150a23",
    "the setting,                   ffff0235, 44100, 2, 30 , 2115021e",
    "a minimum above the setting,   ffff2835, 44100, 2, 30 , 21152828",
    "a range beyond the legal one,  ffff00ff, 44100, 2,    , 21150235",
    "at most 512 kbit/s,            ffff02fa, 44100, 2, 250, 21150256",
    "at most 320 kbit/s in mono,    ffff02fa, 48000, 1, 250, 18150231",
    "at most what the mode allows,  881902fa, 16000, 1, 250, 88190240"
  })
  void chooses(String what, String peer, int rate, int channels, String limit, String expected) {
    PcmFormat preferred = new PcmFormat(rate, channels);
    assertThat(codec.choose(Hex.bytes(peer), preferred, limitedTo(limit)).map(Hex::of))
        .as(what)
        .contains(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "ffff02", "0fff0235", "f0ff0235", "ff0f0235", "ffff3502"})
  void choosesNothingFromUnusableCapabilities(String peer) {
    assertThat(codec.choose(Hex.bytes(peer), PcmFormat.CD, limitedTo(null))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "31150235, 0xC3", "01150235, 0xC3", "23150235, 0xC5", "21350235, 0xDD",
    "211d0235, 0xC7", "21140235, 0xC9", "21150135, 0xCB", "2115fbfb, 0xCB",
    "28194141, 0xCC", "211502fb, 0xCD", "21153523, 0xCD", "211502, 0xE2"
  })
  void rejectsWithTheProfilesErrorCodes(String configuration, int code) {
    assertThat(codec.check(Hex.bytes(configuration))).hasValue(code);
  }

  @Test
  void informationElementsReadBackAsTheyWereWritten() {
    Random random = new Random(2);
    byte[] bytes = new byte[CodecInfo.SIZE];
    for (int i = 0; i < 500; i++) {
      random.nextBytes(bytes);
      assertThat(CodecInfo.parse(bytes).toBytes()).isEqualTo(bytes);
    }
  }

  @Test
  void tellsTheFormatOfAConfiguration() {
    assertThat(codec.format(Hex.bytes("21150235"))).isEqualTo(PcmFormat.CD);
    assertThat(codec.format(Hex.bytes("48150235"))).isEqualTo(new PcmFormat(32_000, 1));
  }

  @Test
  void whateverIsChosenLiesWithinThePeersCapabilitiesAndCanBeSent() {
    Random random = new Random(3);
    int usable = 0;
    for (int i = 0; i < 2000; i++) {
      byte[] peer = new byte[4];
      random.nextBytes(peer);
      Settings settings = limitedTo(Integer.toString(random.nextInt(260)));
      byte[] chosen = codec.choose(peer, PcmFormat.CD, settings).orElse(null);
      if (chosen != null) {
        usable++;
        assertThat(codec.check(chosen)).isEmpty();
        assertThat((chosen[0] & ~peer[0]) | (chosen[1] & ~peer[1])).isZero();
        byte[] payload = codec.encoder(chosen, 663, settings).encode(new short[3840]).get(0);
        assertThat(payload[3] & 0xFF).isBetween(peer[2] & 0xFF, peer[3] & 0xFF);
      }
    }
    assertThat(usable).isGreaterThan(100);
  }

  @ParameterizedTest
  @CsvSource({"211502fa, , 53", "21150235, 30, 30", "21150223, , 35", "21152835, 30, 40"})
  void sendsWithinTheSettingWhenThePeerChose(String configuration, String limit, int bitpool) {
    assertThat(codec.check(Hex.bytes(configuration))).isEmpty();
    AudioCodec.Encoder encoder = codec.encoder(Hex.bytes(configuration), 663, limitedTo(limit));
    assertThat(encoder.encode(new short[3840]).get(0)[3]).isEqualTo((byte) bitpool);
  }

  static Settings limitedTo(String limit) {
    return key -> Optional.ofNullable(key.equals("a2dp.bitpool.max") ? limit : null);
  }
}
