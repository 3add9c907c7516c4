package bt.codec.sbc.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.api.io.MalformedPacketException;
import bt.codec.sbc.SbcCodec;
import bt.codec.sbc.frame.FrameHeader;
import bt.codec.sbc.frame.Signal;
import bt.codec.sbc.frame.Streams;
import bt.fuzz.FuzzTarget;
import bt.fuzz.Packets;
import bt.testkit.Hex;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * An input is a peer's capabilities or configuration, and then media payloads. Its last packet is
 * also read as a file. Each goes in as it is and with its CRCs mended, which a fuzzer rarely hits.
 */
class SbcFuzzTest extends FuzzTarget {
  private static final Settings SETTINGS = key -> Optional.of("250");
  private static final int LEAST_PAYLOAD = 36;

  private final AudioCodec codec = new SbcCodec();

  @Override
  protected List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>(List.of(Packets.hex("ffff0235", "019c")));
    for (String hex : List.of("21150235", "888a0210", "14458080", "422602fa", "21890220")) {
      byte[] configuration = Hex.bytes(hex);
      for (int maxPayload : List.of(LEAST_PAYLOAD, 400)) {
        AudioCodec.Encoder encoder = codec.encoder(configuration, maxPayload, SETTINGS);
        List<byte[]> packets = new ArrayList<>(List.of(configuration));
        packets.addAll(
            encoder.encode(
                Signal.NOISE.samples(codec.format(configuration), encoder.framesPerCall())));
        seeds.add(Packets.join(packets));
      }
    }
    return seeds;
  }

  @Override
  protected void feed(byte[] input) throws IOException {
    List<byte[]> packets = Packets.split(input);
    byte[] elements = packets.get(0);
    Optional<byte[]> chosen = codec.choose(elements, PcmFormat.CD, SETTINGS);
    chosen.ifPresent(configuration -> assertOffered(configuration, elements));
    Optional<byte[]> agreed = codec.check(elements).isEmpty() ? Optional.of(elements) : chosen;
    if (agreed.isPresent()) {
      receive(agreed.get(), packets.subList(1, packets.size()));
      send(agreed.get(), input);
    }
    readAsFile(Streams.withRightCrcs(packets.get(packets.size() - 1), 1));
  }

  private void assertOffered(byte[] chosen, byte[] offered) {
    assertTrue(codec.check(chosen).isEmpty());
    assertEquals(0, (chosen[0] & ~offered[0]) | (chosen[1] & ~offered[1]));
    assertTrue((chosen[2] & 0xFF) >= (offered[2] & 0xFF));
    assertTrue((chosen[3] & 0xFF) <= (offered[3] & 0xFF));
  }

  private void receive(byte[] configuration, List<byte[]> payloads) {
    AudioCodec.Decoder asSent = codec.decoder(configuration);
    AudioCodec.Decoder mended = codec.decoder(configuration);
    int leastFrame = 16 * codec.format(configuration).channels();
    for (byte[] payload : payloads) {
      assertEquals(0, samplesIn(asSent, payload) % leastFrame);
      assertEquals(0, samplesIn(mended, Streams.withRightCrcs(payload, 1)) % leastFrame);
    }
  }

  private static int samplesIn(AudioCodec.Decoder decoder, byte[] payload) {
    try {
      return decoder.decode(payload).length;
    } catch (MalformedPacketException refused) {
      return 0;
    }
  }

  /** Whatever the audio and the agreed configuration, we send what a sink can decode. */
  private void send(byte[] configuration, byte[] audio) {
    int maxPayload = LEAST_PAYLOAD + audio.length % 256;
    AudioCodec.Encoder encoder = codec.encoder(configuration, maxPayload, SETTINGS);
    encoder.limitBitRate(1 + (audio[audio.length - 1] & 0xFF) % 100);
    short[] samples = new short[encoder.framesPerCall() * codec.format(configuration).channels()];
    ByteBuffer.wrap(audio)
        .asShortBuffer()
        .get(samples, 0, Math.min(samples.length, audio.length / 2));
    AudioCodec.Decoder decoder = codec.decoder(configuration);
    int decoded = 0;
    for (byte[] payload : encoder.encode(samples)) {
      assertTrue(payload.length <= maxPayload);
      decoded += decoder.decode(payload).length;
    }
    assertEquals(samples.length, decoded);
  }

  private static void readAsFile(byte[] file) throws IOException {
    try (SbcReader reader = new SbcReader(Path.of("in.sbc"), new ByteArrayInputStream(file))) {
      FrameHeader header;
      try {
        header = reader.first();
      } catch (IOException refused) {
        return;
      }
      long accounted = reader.skipped();
      short[] samples = new short[FrameHeader.MAX_SAMPLES];
      while (header != null) {
        accounted += header.frameLength();
        header = reader.decodeAndAdvance(header, samples);
        accounted += reader.skipped();
      }
      assertEquals(file.length, accounted);
    }
  }
}
