package bt.example.adpcm;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.api.io.ByteWriter;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import org.osgi.service.component.annotations.Component;

/**
 * The negotiation. Its information elements (A2DP 1.4, 4.7.2) are the vendor, the codec's number
 * and one octet of flags, of which a configuration has one for the rate and one for the channels.
 */
@Component(property = "service.ranking:Integer=100")
public final class AdpcmCodec implements AudioCodec {
  private static final int VENDOR_CODEC = 0xFF;

  /** Reserved for tests. A product uses its maker's company identifier. */
  private static final int VENDOR = 0xFFFF;

  private static final int CODEC = 1;
  private static final int FLAGS_AT = 6;

  private static final int RATE_44100 = 0x20;
  private static final int RATE_48000 = 0x10;
  private static final int STEREO = 0x02;
  private static final int MONO = 0x01;
  private static final int RATES = RATE_44100 | RATE_48000;
  private static final int MODES = STEREO | MONO;

  private static final int NOT_SUPPORTED_CODEC_TYPE = 0xC2;
  private static final int INVALID_SAMPLING_FREQUENCY = 0xC3;
  private static final int INVALID_CHANNEL_MODE = 0xC5;

  @Override
  public String name() {
    return "adpcm";
  }

  @Override
  public int type() {
    return VENDOR_CODEC;
  }

  @Override
  public byte[] sourceCapabilities(Settings settings) {
    return elements(RATES | MODES);
  }

  @Override
  public byte[] sinkCapabilities(Settings settings) {
    return elements(RATES | MODES);
  }

  @Override
  public Optional<byte[]> choose(byte[] peerCapabilities, PcmFormat preferred, Settings settings) {
    if (!isOurs(peerCapabilities)) {
      return Optional.empty();
    }
    int offered = peerCapabilities[FLAGS_AT];
    int rate = pick(offered & RATES, preferred.sampleRate() == 48_000 ? RATE_48000 : RATE_44100);
    int mode = pick(offered & MODES, preferred.channels() == 1 ? MONO : STEREO);
    return Optional.of(elements(rate | mode)).filter(chosen -> check(chosen).isEmpty());
  }

  @Override
  public OptionalInt check(byte[] configuration) {
    if (!isOurs(configuration)) {
      return OptionalInt.of(NOT_SUPPORTED_CODEC_TYPE);
    } else if (Integer.bitCount(configuration[FLAGS_AT] & RATES) != 1) {
      return OptionalInt.of(INVALID_SAMPLING_FREQUENCY);
    } else if (Integer.bitCount(configuration[FLAGS_AT] & MODES) != 1) {
      return OptionalInt.of(INVALID_CHANNEL_MODE);
    }
    return OptionalInt.empty();
  }

  @Override
  public PcmFormat format(byte[] configuration) {
    int flags = configuration[FLAGS_AT];
    return new PcmFormat((flags & RATE_48000) != 0 ? 48_000 : 44_100, (flags & MONO) != 0 ? 1 : 2);
  }

  @Override
  public Encoder encoder(byte[] configuration, int maxPayload, Settings settings) {
    return new PayloadEncoder(format(configuration).channels(), maxPayload);
  }

  @Override
  public Decoder decoder(byte[] configuration) {
    return new PayloadDecoder(format(configuration).channels());
  }

  /** Every vendor's codec has the same type, so others' elements come here too. */
  private static boolean isOurs(byte[] elements) {
    return elements.length == FLAGS_AT + 1
        && Arrays.equals(elements, elements(elements[FLAGS_AT] & 0xFF));
  }

  private static byte[] elements(int flags) {
    return ByteWriter.littleEndian().u32(VENDOR).u16(CODEC).u8(flags).toArray();
  }

  private static int pick(int offered, int wanted) {
    return (offered & wanted) != 0 ? wanted : offered;
  }
}
