package bt.profile.a2dp.stream;

import bt.api.io.ByteWriter;
import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a {@link Negotiation} has learnt of the peer's endpoints. */
final class Findings {
  private record Pairing(int localSeid, int remoteSeid) {}

  /** By endpoint; empty if it has nothing that we can read. */
  final Map<Integer, Optional<Capabilities>> offers = new HashMap<>();

  /** The peer's endpoints, once it has answered Discover. */
  @Nullable List<EndpointInfo> remotes;

  private final Set<Pairing> tried = new HashSet<>();

  /** True once for each pair. */
  boolean isFirstTry(int localSeid, int remoteSeid) {
    return tried.add(new Pairing(localSeid, remoteSeid));
  }

  void clear() {
    remotes = null;
    offers.clear();
    tried.clear();
  }

  void save(StateWriter out) {
    out.flag(remotes != null);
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
    for (Pairing pairing : tried) {
      out.int32(pairing.localSeid()).int32(pairing.remoteSeid());
    }
  }

  void restore(StateReader in) {
    remotes = in.flag() ? EndpointInfo.readAll(in.bytes()) : null;
    for (int left = in.int32(); left > 0; left--) {
      offers.put(in.int32(), in.flag() ? Optional.of(Capabilities.restore(in)) : Optional.empty());
    }
    for (int left = in.int32(); left > 0; left--) {
      tried.add(new Pairing(in.int32(), in.int32()));
    }
  }
}
