package bt.profile.a2dp.stream;

import bt.api.BluetoothException;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.io.ByteWriter;
import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.avdtp.Signal;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.Endpoints.Choice;
import bt.profile.a2dp.stream.Endpoints.Endpoint;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Learns the peer's endpoints and their capabilities, and pairs them with ours. */
final class Findings {
  /** A stream that both ends could have. */
  record Candidate(Endpoint local, int remoteSeid, Capabilities offer, Choice choice) {
    boolean meets(CodecPreference preference) {
      return preference.isMetBy(local.codec().name(), choice.format());
    }
  }

  private record Attempt(int localSeid, int remoteSeid, PcmFormat format) {}

  private final Session session;

  /** By endpoint; empty if it has nothing that we can read. */
  private final Map<Integer, Optional<Capabilities>> offers = new HashMap<>();

  private final Set<Attempt> tried = new HashSet<>();

  /** The peer's endpoints, once it has answered Discover. */
  private @Nullable List<EndpointInfo> remotes;

  /** The endpoint whose capabilities were asked for last. */
  private int askedSeid;

  Findings(Session session) {
    this.session = session;
  }

  List<EndpointInfo> remotes(Predicate<EndpointInfo> which) {
    return remotes == null ? List.of() : remotes.stream().filter(which).toList();
  }

  /** Sends the next question about these endpoints, and tells whether there was one. */
  boolean ask(Predicate<EndpointInfo> which, Signalling signalling) {
    if (remotes == null) {
      signalling.command(Signal.DISCOVER, ByteWriter.bigEndian(), null);
      return true;
    }
    for (EndpointInfo remote : remotes(which)) {
      if (!offers.containsKey(remote.seid())) {
        askedSeid = remote.seid();
        Signal signal =
            session.dialler.peerHasAllCapabilities()
                ? Signal.GET_ALL_CAPABILITIES
                : Signal.GET_CAPABILITIES;
        signalling.command(signal, EndpointInfo.addressedTo(askedSeid), null);
        return true;
      }
    }
    return false;
  }

  /** Takes the answer to {@link #ask}, and gives the refusal if what was asked stays unknown. */
  Optional<BluetoothException> answered(Signal signal, Message answer) {
    if (answer.type() == Message.Type.ACCEPT) {
      if (signal == Signal.DISCOVER) {
        remotes = EndpointInfo.readAll(answer.parameters());
      } else {
        offers.put(askedSeid, Capabilities.readOffer(answer.parameters()));
      }
      return Optional.empty();
    }
    if (signal == Signal.GET_ALL_CAPABILITIES) {
      session.dialler.distrustVersion();
      return Optional.empty();
    }
    if (signal == Signal.GET_CAPABILITIES) {
      offers.put(askedSeid, Optional.empty());
    }
    return Optional.of(Initiator.refusal(session.peer, signal, answer));
  }

  /** What meets the first wish, by the codecs' priority; then what meets the second, and so on. */
  List<Candidate> candidates(
      RunningRole running, List<EndpointInfo> among, List<CodecPreference> wishes) {
    PcmFormat usual = running.preferredFormat();
    List<Candidate> found = new ArrayList<>();
    for (CodecPreference wish : wishes.stream().distinct().toList()) {
      PcmFormat format =
          new PcmFormat(
              wish.sampleRate().orElse(usual.sampleRate()),
              wish.channels().orElse(usual.channels()));
      for (Endpoint local : session.avdtp.endpoints.of(running.role)) {
        for (EndpointInfo remote : among) {
          pair(local, remote.seid(), format).filter(each -> each.meets(wish)).ifPresent(found::add);
        }
      }
    }
    return found;
  }

  /** The failure of a wish that has no candidate. */
  BluetoothException lack(RunningRole running, List<EndpointInfo> among, CodecPreference wish) {
    List<String> shared =
        candidates(running, among, List.of(CodecPreference.NONE)).stream()
            .map(each -> each.local().codec().name())
            .distinct()
            .toList();
    return new BluetoothException(
        BluetoothException.Reason.UNSUPPORTED,
        "%s cannot take %s; the codecs that it shares with us: %s"
            .formatted(session.peer, wish, shared.isEmpty() ? "none" : String.join(", ", shared)));
  }

  /** True once for each candidate. */
  boolean isFirstTry(Candidate candidate) {
    return tried.add(
        new Attempt(candidate.local().seid(), candidate.remoteSeid(), candidate.choice().format()));
  }

  void clear() {
    remotes = null;
    offers.clear();
    tried.clear();
  }

  void save(StateWriter out) {
    out.int32(askedSeid).flag(remotes != null);
    if (remotes != null) {
      ByteWriter answer = ByteWriter.bigEndian();
      remotes.forEach(remote -> remote.write(answer));
      out.bytes(answer.toArray());
    }
    out.int32(offers.size());
    for (Map.Entry<Integer, Optional<Capabilities>> offer : offers.entrySet()) {
      out.int32(offer.getKey()).flag(offer.getValue().isPresent());
      offer.getValue().ifPresent(capabilities -> capabilities.save(out));
    }
    out.int32(tried.size());
    for (Attempt attempt : tried) {
      out.int32(attempt.localSeid()).int32(attempt.remoteSeid()).format(attempt.format());
    }
  }

  void restore(StateReader in) {
    askedSeid = in.int32();
    remotes = in.flag() ? EndpointInfo.readAll(in.bytes()) : null;
    for (int left = in.int32(); left > 0; left--) {
      offers.put(in.int32(), in.flag() ? Optional.of(Capabilities.restore(in)) : Optional.empty());
    }
    for (int left = in.int32(); left > 0; left--) {
      tried.add(new Attempt(in.int32(), in.int32(), in.format()));
    }
  }

  private Optional<Candidate> pair(Endpoint local, int remoteSeid, PcmFormat format) {
    return offers
        .getOrDefault(remoteSeid, Optional.empty())
        .flatMap(
            offer ->
                local
                    .choose(offer, format)
                    .map(choice -> new Candidate(local, remoteSeid, offer, choice)));
  }
}
