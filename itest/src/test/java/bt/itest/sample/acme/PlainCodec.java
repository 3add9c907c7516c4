package bt.itest.sample.acme;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.api.io.ByteWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.osgi.service.component.annotations.Component;

/** A vendor's A2DP codec that sends CD audio as it is. */
@Component(property = "service.ranking:Integer=100")
public final class PlainCodec implements AudioCodec {
  private static final int VENDOR_CODEC = 0xFF;
  private static final int NOT_SUPPORTED_CODEC_TYPE = 0xC2;

  /** The company for tests, and its first codec (A2DP 1.4, 4.7.2). There is nothing to choose. */
  private final byte[] elements = ByteWriter.littleEndian().u32(0xFFFF).u16(1).toArray();

  @Override
  public String name() {
    return "plain";
  }

  @Override
  public int type() {
    return VENDOR_CODEC;
  }

  @Override
  public byte[] sourceCapabilities(Settings settings) {
    return elements.clone();
  }

  @Override
  public byte[] sinkCapabilities(Settings settings) {
    return elements.clone();
  }

  @Override
  public Optional<byte[]> choose(byte[] peerCapabilities, PcmFormat preferred, Settings settings) {
    return Optional.of(peerCapabilities).filter(offer -> check(offer).isEmpty());
  }

  @Override
  public OptionalInt check(byte[] configuration) {
    return Arrays.equals(configuration, elements)
        ? OptionalInt.empty()
        : OptionalInt.of(NOT_SUPPORTED_CODEC_TYPE);
  }

  @Override
  public PcmFormat format(byte[] configuration) {
    return PcmFormat.CD;
  }

  @Override
  public Encoder encoder(byte[] configuration, int maxPayload, Settings settings) {
    return new Encoder() {
      @Override
      public int framesPerCall() {
        return maxPayload / (Short.BYTES * PcmFormat.CD.channels());
      }

      @Override
      public List<byte[]> encode(short[] samples) {
        ByteBuffer payload = ByteBuffer.allocate(samples.length * Short.BYTES);
        payload.asShortBuffer().put(samples);
        return List.of(payload.array());
      }
    };
  }

  @Override
  public Decoder decoder(byte[] configuration) {
    return payload -> {
      short[] samples = new short[payload.length / Short.BYTES];
      ByteBuffer.wrap(payload).asShortBuffer().get(samples);
      return samples;
    };
  }
}
