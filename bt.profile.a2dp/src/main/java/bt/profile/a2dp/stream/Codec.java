package bt.profile.a2dp.stream;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.ErrorCode;
import bt.profile.a2dp.avdtp.Rejection;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.ToIntFunction;

/** A codec and its two endpoints. One that throws or blocks costs only the request at hand. */
final class Codec {
  private static final int SBC = 0;
  private static final int LAST_STANDARD_TYPE = 4;
  private static final int VENDOR_TYPE = 0xFF;

  private final Guarded<AudioCodec> guard;
  private final Settings settings;
  private @Kept String name = "";
  private @Kept int type;

  /** The source's endpoint, which the sink's follows; 0 until the codec has told its name. */
  private @Kept int sourceSeid;

  Codec(ProfileContext context, AudioCodec service) {
    guard = context.guard(service, "the codec " + service.getClass().getName());
    settings = context.adapter().settings();
  }

  /** Asks the codec what it is, unless that is known, and numbers its endpoints by its name. */
  void identify(ToIntFunction<String> numbering) {
    if (sourceSeid == 0) {
      guard
          .askAndWait(codec -> Map.entry(codec.name(), codec.type()))
          .ifPresent(
              identity -> {
                name = identity.getKey();
                type = identity.getValue();
                sourceSeid = 2 * numbering.applyAsInt(name) + 1;
              });
    }
  }

  boolean hasEndpoints() {
    return sourceSeid > 0 && seid(Role.SINK) <= EndpointInfo.LAST_SEID;
  }

  int seid(Role role) {
    return role == Role.SOURCE ? sourceSeid : sourceSeid + 1;
  }

  String name() {
    return name;
  }

  /** Every device has SBC (A2DP 1.4, 4.2). */
  boolean isMandatory() {
    return type == SBC;
  }

  Guarded<AudioCodec> guard() {
    return guard;
  }

  Optional<Capabilities> capabilities(Role role) {
    return guard
        .askAndWait(
            codec ->
                role == Role.SOURCE
                    ? codec.sourceCapabilities(settings)
                    : codec.sinkCapabilities(settings))
        .map(info -> new Capabilities(type, info, true));
  }

  Optional<Configuration> choose(Capabilities offer, PcmFormat preferred) {
    if (offer.codecType() != type) {
      return Optional.empty();
    }
    return guard
        .askAndWait(codec -> codec.choose(offer.codecInfo(), preferred, settings).orElse(null))
        .flatMap(info -> withFormat(offer.withCodecInfo(info)));
  }

  Configuration accept(Capabilities asked) throws Rejection {
    if (asked.codecType() != type) {
      boolean assigned =
          asked.codecType() <= LAST_STANDARD_TYPE || asked.codecType() == VENDOR_TYPE;
      throw new Rejection(
          Capabilities.MEDIA_CODEC,
          assigned ? ErrorCode.NOT_SUPPORTED_CODEC_TYPE : ErrorCode.INVALID_CODEC_TYPE);
    }
    Rejection unsupported =
        new Rejection(Capabilities.MEDIA_CODEC, ErrorCode.UNSUPPORTED_CONFIGURATION);
    OptionalInt fault =
        guard.askAndWait(codec -> codec.check(asked.codecInfo())).orElseThrow(() -> unsupported);
    if (fault.isPresent()) {
      throw new Rejection(Capabilities.MEDIA_CODEC, fault.getAsInt());
    }
    return withFormat(asked).orElseThrow(() -> unsupported);
  }

  private Optional<Configuration> withFormat(Capabilities chosen) {
    return guard
        .askAndWait(codec -> codec.format(chosen.codecInfo()))
        .map(format -> new Configuration(chosen, format));
  }
}
