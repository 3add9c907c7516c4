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
import bt.profile.a2dp.service.Answer;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/**
 * A codec and its two endpoints. One that throws costs only the request at hand. One that blocks
 * counts as away until it returns.
 */
public final class Codec {
  private static final Logger LOG = System.getLogger(Codec.class.getName());
  private static final int SBC = 0;
  private static final int LAST_STANDARD_TYPE = 4;
  private static final int VENDOR_TYPE = 0xFF;

  /** A codec that has held the profile up this often is not asked again. */
  private static final int LATE_WAIT_LIMIT = 3;

  private final ProfileContext context;
  private final Runnable changed;
  private final Guarded<AudioCodec> guard;
  private final Settings settings;
  private @Kept String name = "";
  private @Kept int type;

  /** The source's endpoint, which the sink's follows; 0 until the codec has told its name. */
  private @Kept int sourceSeid;

  private boolean away;
  private int lateWaits;

  Codec(ProfileContext context, AudioCodec service, Runnable changed) {
    this.context = context;
    this.changed = changed;
    guard = context.guard(service, "the codec " + service.getClass().getName());
    settings = context.adapter().settings();
  }

  /** The service itself, to tell it from its successor. */
  public AudioCodec service() {
    return guard.service();
  }

  public boolean isAway() {
    return away;
  }

  /** Calls the codec, or an encoder or decoder of its, for each packet. */
  public <R> void ask(Supplier<R> call, Consumer<Answer<R>> then) {
    Answer.ask(context, guard, unused -> call.get(), answer -> then.accept(noted(answer)));
  }

  /** For what is asked seldom. Empty if the codec throws or {@link #isAway}. */
  public <R> Optional<R> await(Function<AudioCodec, R> call) {
    if (away) {
      return Optional.empty();
    }
    Answer<R> answer = Answer.await(guard, call);
    if (answer.isLate()) {
      lateWaits++;
    } else if (answer.thrown() != null) {
      LOG.log(
          Level.WARNING,
          "the codec " + service().getClass().getName() + " failed: " + answer.thrown());
    }
    return Optional.ofNullable(noted(answer).value());
  }

  /** Asks the codec what it is, unless that is known, and numbers its endpoints by its name. */
  void identify(ToIntFunction<String> numbering) {
    if (sourceSeid == 0) {
      await(codec -> Map.entry(codec.name(), codec.type()))
          .ifPresent(
              identity -> {
                name = identity.getKey();
                type = identity.getValue();
                sourceSeid = 2 * numbering.applyAsInt(name) + 1;
              });
    }
  }

  boolean hasEndpoints() {
    return !away && sourceSeid > 0 && seid(Role.SINK) <= EndpointInfo.LAST_SEID;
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

  Optional<Capabilities> capabilities(Role role) {
    return await(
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
    return await(codec -> codec.choose(offer.codecInfo(), preferred, settings))
        .flatMap(chosen -> chosen)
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
        await(codec -> codec.check(asked.codecInfo())).orElseThrow(() -> unsupported);
    if (fault.isPresent()) {
      throw new Rejection(Capabilities.MEDIA_CODEC, fault.getAsInt());
    }
    return withFormat(asked).orElseThrow(() -> unsupported);
  }

  private Optional<Configuration> withFormat(Capabilities chosen) {
    return await(codec -> codec.format(chosen.codecInfo()))
        .map(format -> new Configuration(chosen, format));
  }

  private <R> Answer<R> noted(Answer<R> answer) {
    if (answer.isLate() && !away) {
      away = true;
      context.execute(changed);
      if (lateWaits < LATE_WAIT_LIMIT) {
        // This call's turn comes when the codec returns.
        guard.tell(unused -> context.execute(this::returned));
      }
    }
    return answer;
  }

  private void returned() {
    away = false;
    changed.run();
  }
}
