package bt.codec.sbc;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.codec.sbc.frame.ChannelMode;
import bt.codec.sbc.frame.FrameHeader;
import java.util.Optional;
import java.util.OptionalInt;
import org.osgi.service.component.annotations.Component;

/** SBC for A2DP (A2DP 1.4, 4.3). */
@Component
public final class SbcCodec implements AudioCodec {
  private static final int MEDIA_CODEC_TYPE = 0;
  private static final int INVALID_CODEC_PARAMETER = 0xE2;

  // No sink has to decode more than these, whatever bitpool it offers (A2DP 1.4, 4.3.2.6).
  private static final int MAX_MONO_BIT_RATE = 320_000;
  private static final int MAX_STEREO_BIT_RATE = 512_000;

  public SbcCodec() {}

  @Override
  public String name() {
    return "sbc";
  }

  @Override
  public int type() {
    return MEDIA_CODEC_TYPE;
  }

  @Override
  public byte[] sourceCapabilities(Settings settings) {
    return CodecInfo.everything(bitpoolLimit(settings)).toBytes();
  }

  @Override
  public byte[] sinkCapabilities(Settings settings) {
    return CodecInfo.everything(Math.max(bitpoolLimit(settings), SbcSettings.HIGH_QUALITY_BITPOOL))
        .toBytes();
  }

  @Override
  public Optional<byte[]> choose(byte[] peerCapabilities, PcmFormat preferred, Settings settings) {
    if (peerCapabilities.length < CodecInfo.SIZE) {
      return Optional.empty();
    }
    CodecInfo best = CodecInfo.parse(peerCapabilities).best(preferred);
    if (best.fault().isPresent()) {
      return Optional.empty();
    }
    return Optional.of(
        CodecInfo.configuration(headerToSend(best, settings), best.minBitpool()).toBytes());
  }

  @Override
  public OptionalInt check(byte[] configuration) {
    return configuration.length == CodecInfo.SIZE
        ? CodecInfo.parse(configuration).fault()
        : OptionalInt.of(INVALID_CODEC_PARAMETER);
  }

  @Override
  public PcmFormat format(byte[] configuration) {
    return CodecInfo.parse(configuration).lowestHeader().format();
  }

  @Override
  public Encoder encoder(byte[] configuration, int maxPayload, Settings settings) {
    CodecInfo agreed = CodecInfo.parse(configuration);
    return new PayloadEncoder(headerToSend(agreed, settings), agreed.minBitpool(), maxPayload);
  }

  @Override
  public Decoder decoder(byte[] configuration) {
    return new PayloadDecoder(format(configuration));
  }

  /** At the highest bitpool within every limit, or the peer's lowest: better that than silence. */
  private static FrameHeader headerToSend(CodecInfo configuration, Settings settings) {
    FrameHeader lowest = configuration.lowestHeader();
    int maxBitRate = lowest.mode() == ChannelMode.MONO ? MAX_MONO_BIT_RATE : MAX_STEREO_BIT_RATE;
    int wanted = Math.min(configuration.maxBitpool(), bitpoolLimit(settings));
    int bitpool = Math.min(wanted, lowest.mode().maxBitpool(lowest.subbands()));
    while (bitpool > lowest.bitpool() && lowest.withBitpool(bitpool).bitRate() > maxBitRate) {
      bitpool--;
    }
    return lowest.withBitpool(Math.max(bitpool, lowest.bitpool()));
  }

  private static int bitpoolLimit(Settings settings) {
    int limit = settings.getInt(SbcSettings.BITPOOL_MAX, SbcSettings.HIGH_QUALITY_BITPOOL);
    return Math.max(FrameHeader.MIN_BITPOOL, Math.min(limit, FrameHeader.MAX_BITPOOL));
  }
}
