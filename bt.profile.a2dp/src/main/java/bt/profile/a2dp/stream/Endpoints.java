package bt.profile.a2dp.stream;

import bt.api.BluetoothException;
import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.api.profile.Services;
import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.ErrorCode;
import bt.profile.a2dp.avdtp.Rejection;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;

/** Our stream endpoints: one for each codec and running role. Every device sees its own set. */
final class Endpoints {
  static final int SBC = 0;

  private static final Logger LOG = System.getLogger(Endpoints.class.getName());
  private static final int LAST_STANDARD_CODEC = 4;
  private static final int VENDOR_CODEC = 0xFF;

  /** A codec's configuration, with the audio format that it stands for. */
  record Choice(Capabilities configuration, PcmFormat format) {
    void save(StateWriter out) {
      configuration.save(out);
      out.format(format);
    }

    static Choice restore(StateReader in) {
      return new Choice(Capabilities.restore(in), in.format());
    }
  }

  /** One endpoint. A codec that throws costs only the request at hand. */
  record Endpoint(int seid, Role role, AudioCodec codec, Settings settings) {
    Optional<Capabilities> capabilities() {
      return ask(
          () -> {
            byte[] info =
                role == Role.SOURCE
                    ? codec.sourceCapabilities(settings)
                    : codec.sinkCapabilities(settings);
            return Optional.of(new Capabilities(codec.type(), info, true));
          });
    }

    Optional<Choice> choose(Capabilities offer, PcmFormat preferred) {
      if (offer.codecType() != codec.type()) {
        return Optional.empty();
      }
      return ask(
          () ->
              codec
                  .choose(offer.codecInfo(), preferred, settings)
                  .map(info -> new Choice(offer.withCodecInfo(info), codec.format(info))));
    }

    Choice accept(Capabilities configuration) throws Rejection {
      int type = configuration.codecType();
      if (type != codec.type()) {
        boolean assigned = type <= LAST_STANDARD_CODEC || type == VENDOR_CODEC;
        throw new Rejection(
            Capabilities.MEDIA_CODEC,
            assigned ? ErrorCode.NOT_SUPPORTED_CODEC_TYPE : ErrorCode.INVALID_CODEC_TYPE);
      }
      try {
        OptionalInt fault = codec.check(configuration.codecInfo());
        if (fault.isPresent()) {
          throw new Rejection(Capabilities.MEDIA_CODEC, fault.getAsInt());
        }
        return new Choice(configuration, codec.format(configuration.codecInfo()));
      } catch (RuntimeException e) {
        log(e);
        throw new Rejection(Capabilities.MEDIA_CODEC, ErrorCode.UNSUPPORTED_CONFIGURATION);
      }
    }

    private <T> Optional<T> ask(Supplier<Optional<T>> question) {
      try {
        return question.get();
      } catch (RuntimeException e) {
        log(e);
        return Optional.empty();
      }
    }

    private void log(RuntimeException failure) {
      LOG.log(Level.WARNING, "the codec " + codec.name() + " failed: " + failure);
    }
  }

  private final Services<AudioCodec> codecs;
  private final Settings settings;

  /** Peers cache identifiers, so a codec keeps its pair, and SBC's are always 1 and 2. */
  private final List<String> numberedCodecs = new ArrayList<>(List.of("sbc"));

  Endpoints(Services<AudioCodec> codecs, Settings settings) {
    this.codecs = codecs;
    this.settings = settings;
  }

  /** The role's endpoints that a new stream may use, the best codec first. */
  List<Endpoint> of(Role role) {
    Priorities priorities = Priorities.of(settings);
    return installed(role).stream()
        .filter(endpoint -> priorities.allows(endpoint.codec()))
        .sorted(Comparator.comparingInt(endpoint -> priorities.placeOf(endpoint.codec())))
        .toList();
  }

  /** Why no new stream can have this codec. */
  Optional<BluetoothException> absenceOf(String codec) {
    List<String> usable = namesOf(of(Role.SOURCE));
    if (usable.contains(codec)) {
      return Optional.empty();
    }
    String cause =
        namesOf(installed(Role.SOURCE)).contains(codec)
            ? "the setting " + Priorities.KEY + " leaves out " + codec
            : "no codec '" + codec + "' is installed";
    return Optional.of(
        new BluetoothException(
            BluetoothException.Reason.UNSUPPORTED,
            cause + "; choose from: " + String.join(", ", usable)));
  }

  private static List<String> namesOf(List<Endpoint> endpoints) {
    return endpoints.stream().map(each -> each.codec().name().toLowerCase(Locale.ROOT)).toList();
  }

  private List<Endpoint> installed(Role role) {
    Map<Integer, Endpoint> endpoints = new LinkedHashMap<>();
    for (AudioCodec codec : codecs.all()) {
      if (!numberedCodecs.contains(codec.name())) {
        numberedCodecs.add(codec.name());
      }
      int seid = 2 * numberedCodecs.indexOf(codec.name()) + (role == Role.SOURCE ? 1 : 2);
      if (seid <= EndpointInfo.LAST_SEID) {
        endpoints.putIfAbsent(seid, new Endpoint(seid, role, codec, settings));
      }
    }
    return List.copyOf(endpoints.values());
  }

  /** Also one that the priorities leave out, as a stream may be older than they are. */
  Optional<Endpoint> find(Role role, int seid) {
    return installed(role).stream().filter(endpoint -> endpoint.seid() == seid).findFirst();
  }

  void save(StateWriter out) {
    out.int32(numberedCodecs.size());
    for (String name : numberedCodecs) {
      out.text(name);
    }
  }

  void restore(StateReader in) {
    numberedCodecs.clear();
    for (int left = in.int32(); left > 0; left--) {
      numberedCodecs.add(in.text());
    }
  }
}
