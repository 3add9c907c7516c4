package bt.profile.a2dp.stream;

import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.io.ByteWriter;
import bt.api.state.Kept;
import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.Signal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Learns the peer's endpoints and their capabilities, and pairs them with ours. */
final class Discovery {
  private final Signalling signalling;
  private final Codecs codecs;

  /** By endpoint; empty if it has nothing that we can read. */
  private final @Kept Map<Integer, Optional<Capabilities>> offers = new HashMap<>();

  /** The peer's endpoints, once it has answered Discover. */
  private @Kept @Nullable List<EndpointInfo> remotes;

  /** The endpoint whose capabilities were asked for last. */
  private @Kept int askedSeid;

  Discovery(Signalling signalling, Codecs codecs) {
    this.signalling = signalling;
    this.codecs = codecs;
  }

  List<EndpointInfo> remotes(Predicate<EndpointInfo> which) {
    return remotes == null ? List.of() : remotes.stream().filter(which).toList();
  }

  /** Sends the next question about these endpoints, and tells whether there was one. */
  boolean ask(Predicate<EndpointInfo> which, Signalling.Requester requester) {
    if (remotes == null) {
      signalling.command(Signal.DISCOVER, ByteWriter.bigEndian(), requester);
      return true;
    }
    for (EndpointInfo remote : remotes(which)) {
      if (!offers.containsKey(remote.seid())) {
        askedSeid = remote.seid();
        signalling.command(
            signalling.peerHasAllCapabilities()
                ? Signal.GET_ALL_CAPABILITIES
                : Signal.GET_CAPABILITIES,
            EndpointInfo.addressedTo(askedSeid),
            requester);
        return true;
      }
    }
    return false;
  }

  void accepted(Signal signal, byte[] parameters) {
    if (signal == Signal.DISCOVER) {
      remotes = EndpointInfo.readAll(parameters);
    } else {
      offers.put(askedSeid, Capabilities.readOffer(parameters));
    }
  }

  /** The peer has rejected a question about capabilities. The older signal is tried next. */
  void refused(Signal signal) {
    if (signal == Signal.GET_ALL_CAPABILITIES) {
      signalling.distrustVersion();
    } else {
      offers.put(askedSeid, Optional.empty());
    }
  }

  /** What meets the first wish, by the codecs' priority; then what meets the second, and so on. */
  List<Proposal> proposals(
      Role role, PcmFormat usual, List<EndpointInfo> among, List<CodecPreference> wishes) {
    List<Proposal> found = new ArrayList<>();
    for (CodecPreference wish : wishes.stream().distinct().toList()) {
      PcmFormat format =
          new PcmFormat(
              wish.sampleRate().orElse(usual.sampleRate()),
              wish.channels().orElse(usual.channels()));
      for (Codec codec : codecs.usable()) {
        for (EndpointInfo remote : among) {
          pair(role, codec, remote.seid(), format)
              .filter(proposal -> proposal.meets(wish))
              .ifPresent(found::add);
        }
      }
    }
    return found;
  }

  void clear() {
    remotes = null;
    offers.clear();
  }

  private Optional<Proposal> pair(Role role, Codec codec, int remoteSeid, PcmFormat format) {
    Capabilities offer = offers.getOrDefault(remoteSeid, Optional.empty()).orElse(null);
    return Optional.ofNullable(offer)
        .flatMap(offered -> codec.choose(offered, format))
        .map(
            chosen ->
                new Proposal(role, codec.name(), codec.seid(role), remoteSeid, chosen, offer));
  }
}
