package bt.profile.a2dp;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.api.io.MalformedPacketException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * Carries raw big-endian samples. Its information is one octet of SBC's: 0x20 for 44.1 kHz, 0x10
 * for 48 kHz, 0x08 for mono and 0x01 for stereo. A packet holds at most 147 frames.
 */
class FakeCodec implements AudioCodec {
  static final int PACKET_FRAMES = 147;

  private final String name;
  private final int type;
  int maxPayload;
  int encoded;
  int decoded;

  FakeCodec() {
    this("sbc", 0);
  }

  FakeCodec(String name, int type) {
    this.name = name;
    this.type = type;
  }

  static short[] samplesOf(byte[] bytes) {
    short[] samples = new short[bytes.length / 2];
    ByteBuffer.wrap(bytes).asShortBuffer().get(samples);
    return samples;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int type() {
    return type;
  }

  @Override
  public byte[] sourceCapabilities(Settings settings) {
    return new byte[] {0x39};
  }

  @Override
  public byte[] sinkCapabilities(Settings settings) {
    return new byte[] {0x39};
  }

  @Override
  public Optional<byte[]> choose(byte[] peer, PcmFormat preferred, Settings settings) {
    int wanted = preferred.sampleRate() == 48_000 ? 0x10 : 0x20;
    int rate = (peer[0] & wanted) != 0 ? wanted : peer[0] & 0x30;
    int mode = Integer.lowestOneBit(peer[0] & 0x09);
    return rate == 0 || mode == 0
        ? Optional.empty()
        : Optional.of(new byte[] {(byte) (rate | mode)});
  }

  @Override
  public OptionalInt check(byte[] configuration) {
    return Integer.bitCount(configuration[0] & 0x30) == 1
        ? OptionalInt.empty()
        : OptionalInt.of(0xC3);
  }

  @Override
  public PcmFormat format(byte[] configuration) {
    return new PcmFormat(
        (configuration[0] & 0x10) != 0 ? 48_000 : 44_100, (configuration[0] & 0x08) != 0 ? 1 : 2);
  }

  @Override
  public Encoder encoder(byte[] configuration, int maxPayload, Settings settings) {
    this.maxPayload = maxPayload;
    return new Encoder() {
      @Override
      public int framesPerCall() {
        return Math.min(PACKET_FRAMES, maxPayload / 4);
      }

      @Override
      public List<byte[]> encode(short[] samples) {
        encoded++;
        ByteBuffer bytes = ByteBuffer.allocate(2 * samples.length);
        bytes.asShortBuffer().put(samples);
        return List.of(bytes.array());
      }
    };
  }

  @Override
  public Decoder decoder(byte[] configuration) {
    return payload -> {
      if (payload.length % 2 != 0) {
        throw new MalformedPacketException("half a sample");
      }
      decoded++;
      return samplesOf(payload);
    };
  }
}
