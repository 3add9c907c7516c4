package bt.codec.sbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.api.io.MalformedPacketException;
import bt.codec.sbc.frame.FrameHeader;
import bt.codec.sbc.frame.Signal;
import bt.codec.sbc.frame.Streams;
import bt.testkit.Hex;
import java.io.ByteArrayOutputStream;
import java.nio.ShortBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PayloadTest {
  /** 44.1 kHz joint stereo, in frames of 119 bytes and 128 samples a channel. */
  private static final String USUAL = "21150235";

  private final AudioCodec codec = new SbcCodec();
  private final AudioCodec.Decoder decoder = codec.decoder(Hex.bytes(USUAL));
  private final short[] music = Signal.MUSIC.samples(PcmFormat.CD, 15 * 128);

  @ParameterizedTest
  @CsvSource({"120, 1", "238, 1", "239, 2", "663, 5", "65535, 15"})
  void packsAsManyFramesAsFitUpToFifteen(int maxPayload, int frames) {
    assertThat(encoder(USUAL, maxPayload).framesPerCall()).isEqualTo(128 * frames);
    List<byte[]> payloads = encoder(USUAL, maxPayload).encode(music);

    assertThat(payloads).hasSize(1);
    assertThat(payloads.get(0)).hasSize(1 + 119 * frames).startsWith(frames, 0x9C, 0xBD, 53);
    short[] decoded = decoder.decode(payloads.get(0));
    assertThat(decoded).hasSize(256 * frames).isEqualTo(Streams.decode(framesOf(payloads.get(0))));
  }

  @ParameterizedTest
  @CsvSource({"21150235, 50, 26, 10", "21152335, 30, 35, 7", "21150235, 1, 2, 15"})
  void aLimitLowersTheBitpoolWithinTheRangeAndFillsThePayload(
      String configuration, int percent, int bitpool, int frames) {
    AudioCodec.Encoder encoder = encoder(configuration, 663);
    encoder.limitBitRate(percent);
    assertThat(encoder.framesPerCall()).isEqualTo(128 * frames);
    assertThat(encoder.encode(music).get(0)).startsWith(frames, 0x9C, 0xBD, bitpool);
    assertThat(encoder.dump()).containsEntry("bitpool", bitpool);
    encoder.limitBitRate(100);
    assertThat(encoder.encode(music).get(0)).startsWith(5, 0x9C, 0xBD, 53);
  }

  @Test
  void theFiltersRunOnThroughAChangeOfBitpool() {
    AudioCodec.Encoder steady = encoder(USUAL, 65_535);
    AudioCodec.Encoder changed = encoder(USUAL, 65_535);
    changed.limitBitRate(40);
    steady.encode(music);
    changed.encode(music);
    changed.limitBitRate(100);
    assertThat(changed.encode(music).get(0)).isEqualTo(steady.encode(music).get(0));
  }

  @Test
  void splitsAFrameThatDoesNotFit() {
    assertThat(encoder(USUAL, 48).encode(music))
        .extracting(fragment -> Hex.of(fragment).substring(0, 2) + "/" + fragment.length)
        .containsExactly("c3/48", "82/48", "a1/26");
  }

  @Test
  void fragmentsOfEverySizeJoinUpAgain() {
    short[] expected = decoder.decode(encoder(USUAL, 120).encode(music).get(0));
    for (int maxPayload = 9; maxPayload < 120; maxPayload++) {
      AudioCodec.Decoder fresh = codec.decoder(Hex.bytes(USUAL));
      List<short[]> results =
          encoder(USUAL, maxPayload).encode(music).stream().map(fresh::decode).toList();
      assertThat(results.subList(0, results.size() - 1)).allMatch(part -> part.length == 0);
      assertThat(results.get(results.size() - 1)).isEqualTo(expected);
    }
  }

  @Test
  void theLongestFrameFitsTheSmallestChannel() {
    // L2CAP's least MTU is 48, of which RTP takes 12.
    List<byte[]> fragments = encoder("24158080", 36).encode(music);
    assertThat(fragments).hasSize(15);
    assertThat(fragments.stream().mapToInt(part -> decoder.decode(part).length).sum())
        .isEqualTo(256);
    assertThatThrownBy(() -> encoder("24158080", 35)).hasMessageContaining("do not fit");
  }

  @Test
  void aLostFragmentCostsOnlyItsFrame() {
    List<byte[]> fragments = encoder(USUAL, 48).encode(music);
    decoder.decode(fragments.get(0));
    assertMalformed(fragments.get(2), "missing");
    assertMalformed(fragments.get(1), "missing");

    decoder.decode(fragments.get(0));
    decoder.decode(fragments.get(0));
    decoder.decode(fragments.get(1));
    assertThat(decoder.decode(fragments.get(2))).hasSize(256);
  }

  @Test
  void theBitpoolMayChangeWithinAPayload() {
    ByteArrayOutputStream payload = new ByteArrayOutputStream();
    payload.write(3);
    for (String configuration : List.of(USUAL, "21150202", "21150223")) {
      payload.writeBytes(framesOf(encoder(configuration, 120).encode(music).get(0)));
    }
    byte[] bytes = payload.toByteArray();
    assertThat(decoder.decode(bytes)).isEqualTo(Streams.decode(framesOf(bytes)));
  }

  @Test
  void aBadPayloadIsRefusedAndLeavesNoTrace() {
    byte[] good = encoder(USUAL, 663).encode(music).get(0);
    byte[] damaged = good.clone();
    damaged[1 + 4 * 119 + 6] ^= 1;

    assertMalformed(damaged, "damaged");
    assertMalformed(Arrays.copyOf(good, good.length - 1), "cut short");
    assertMalformed(new byte[0], "empty");
    assertMalformed(Arrays.copyOf(Hex.bytes("c2"), 600), "longer than any");
    assertMalformed(encoder("11150235", 663).encode(music).get(0), "configured rate");
    assertThat(decoder.decode(good)).isEqualTo(Streams.decode(framesOf(good)));
  }

  @Test
  void audioSurvivesAnyModeAndPayloadSize() {
    Random random = new Random(5);
    for (FrameHeader mode : Streams.everyMode()) {
      FrameHeader header = mode.withBitpool(mode.mode().maxBitpool(mode.subbands()));
      byte[] configuration = CodecInfo.configuration(header, header.bitpool()).toBytes();
      int maxPayload = random.nextInt(36, 700);
      AudioCodec.Encoder sender = encoder(Hex.of(configuration), maxPayload);
      AudioCodec.Decoder receiver = codec.decoder(configuration);
      int step = sender.framesPerCall() * mode.mode().channels();
      short[] sent = Signal.NOISE.samples(mode.format(), 8 * sender.framesPerCall());
      ShortBuffer heard = ShortBuffer.allocate(sent.length);
      for (int at = 0; at < sent.length; at += step) {
        for (byte[] payload : sender.encode(Arrays.copyOfRange(sent, at, at + step))) {
          assertThat(payload.length).isLessThanOrEqualTo(maxPayload);
          heard.put(receiver.decode(payload));
        }
      }
      assertThat(Streams.snr(header, sent, heard.array())).as("%s", header).isGreaterThan(55);
    }
  }

  private AudioCodec.Encoder encoder(String configuration, int maxPayload) {
    return codec.encoder(Hex.bytes(configuration), maxPayload, NegotiationTest.limitedTo(null));
  }

  private void assertMalformed(byte[] payload, String why) {
    assertThatThrownBy(() -> decoder.decode(payload))
        .isInstanceOf(MalformedPacketException.class)
        .hasMessageContaining(why);
  }

  private static byte[] framesOf(byte[] payload) {
    return Arrays.copyOfRange(payload, 1, payload.length);
  }
}
