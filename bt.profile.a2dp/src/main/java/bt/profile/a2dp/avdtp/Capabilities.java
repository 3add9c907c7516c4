package bt.profile.a2dp.avdtp;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The service capabilities of an audio endpoint, or a stream's configuration (8.21). Media
 * transport is implied.
 *
 * @param codecInfo the codec specific information elements
 */
public record Capabilities(int codecType, byte[] codecInfo, boolean delayReporting) {
  /** The service category that names the codec. */
  public static final int MEDIA_CODEC = 7;

  private static final int MEDIA_TRANSPORT = 1;
  private static final int REPORTING = 2;
  private static final int RECOVERY = 3;
  private static final int CONTENT_PROTECTION = 4;
  private static final int HEADER_COMPRESSION = 5;
  private static final int MULTIPLEXING = 6;
  private static final int DELAY_REPORTING = 8;
  private static final int AUDIO = 0;
  private static final int RFC_2733 = 1;

  /** Reads what a peer offers, skipping what we do not use. Empty if it names no audio codec. */
  public static Optional<Capabilities> readOffer(byte[] parameters) {
    ByteReader in = ByteReader.bigEndian(parameters);
    Capabilities codec = null;
    boolean delayReporting = false;
    while (in.remaining() >= 2) {
      int category = in.u8();
      ByteReader value = in.slice(Math.min(in.u8(), in.remaining()));
      if (category == MEDIA_CODEC && value.remaining() >= 2 && value.u8() >> 4 == AUDIO) {
        codec = new Capabilities(value.u8(), value.rest(), false);
      }
      delayReporting |= category == DELAY_REPORTING;
    }
    return codec == null ? Optional.empty() : Optional.of(codec.withDelayReporting(delayReporting));
  }

  /** Reads the configuration in a peer's Set Configuration or Reconfigure. */
  public static Capabilities readConfiguration(byte[] parameters, Signal signal) throws Rejection {
    ByteReader in = ByteReader.bigEndian(parameters);
    while (in.hasRemaining()) {
      int category = in.u8();
      if (category < MEDIA_TRANSPORT || category > DELAY_REPORTING) {
        throw new Rejection(category, ErrorCode.BAD_SERV_CATEGORY);
      }
      if (signal == Signal.RECONFIGURE
          && category != MEDIA_CODEC
          && category != CONTENT_PROTECTION) {
        throw new Rejection(category, ErrorCode.INVALID_CAPABILITIES);
      }
      int length = in.hasRemaining() ? in.u8() : Integer.MAX_VALUE;
      if (length > in.remaining()) {
        throw new Rejection(category, ErrorCode.BAD_PAYLOAD_FORMAT);
      }
      ErrorCode fault = faultIn(category, in.slice(length));
      if (fault != null) {
        throw new Rejection(category, fault);
      }
    }
    return readOffer(parameters)
        .orElseThrow(() -> new Rejection(MEDIA_CODEC, ErrorCode.UNSUPPORTED_CONFIGURATION));
  }

  private static @Nullable ErrorCode faultIn(int category, ByteReader value) {
    int length = value.remaining();
    ErrorCode notOffered = ErrorCode.UNSUPPORTED_CONFIGURATION;
    return switch (category) {
      case MEDIA_TRANSPORT -> length == 0 ? null : ErrorCode.BAD_MEDIA_TRANSPORT_FORMAT;
      case REPORTING -> length == 0 ? notOffered : ErrorCode.BAD_PAYLOAD_FORMAT;
      case RECOVERY -> {
        if (length != 3) {
          yield ErrorCode.BAD_RECOVERY_FORMAT;
        }
        yield value.u8() == RFC_2733 ? notOffered : ErrorCode.BAD_RECOVERY_TYPE;
      }
      case CONTENT_PROTECTION -> length >= 2 ? notOffered : ErrorCode.BAD_CP_FORMAT;
      case HEADER_COMPRESSION -> length == 1 ? notOffered : ErrorCode.BAD_ROHC_FORMAT;
      case MULTIPLEXING -> length >= 3 ? notOffered : ErrorCode.BAD_MULTIPLEXING_FORMAT;
      case MEDIA_CODEC -> length >= 2 ? null : ErrorCode.BAD_PAYLOAD_FORMAT;
      default -> length == 0 ? null : ErrorCode.BAD_PAYLOAD_FORMAT;
    };
  }

  public Capabilities withDelayReporting(boolean reporting) {
    return new Capabilities(codecType, codecInfo, reporting);
  }

  public Capabilities withCodecInfo(byte[] info) {
    return new Capabilities(codecType, info, delayReporting);
  }

  /** Appends every category. */
  public ByteWriter write(ByteWriter out) {
    writeCodec(out.u8(MEDIA_TRANSPORT).u8(0));
    return delayReporting ? out.u8(DELAY_REPORTING).u8(0) : out;
  }

  /** Appends the codec alone, which is all that Reconfigure may carry. */
  public ByteWriter writeCodec(ByteWriter out) {
    out.u8(MEDIA_CODEC).u8(2 + codecInfo.length);
    return out.u8(AUDIO << 4).u8(codecType).bytes(codecInfo);
  }
}
