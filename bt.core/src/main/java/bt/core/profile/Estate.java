package bt.core.profile;

import bt.api.Address;
import bt.api.profile.Handover;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a family leaves when it is replaced: its scopes, still holding all that it borrowed, and
 * each part's handover. A family that offers none leaves only the names of its devices.
 *
 * @param connected the devices that each profile was connected to
 */
record Estate(
    Map<String, Set<Address>> connected, Map<String, Bequest> bequests, Set<Scope> scopes) {
  /** A handover, without anything from the bundle that wrote it. */
  record Bequest(int version, byte[] state, List<Conduit> channels) {
    static Bequest of(Handover handover) {
      return new Bequest(
          handover.version(),
          handover.state().clone(),
          handover.channels().stream().map(channel -> ((ScopedChannel) channel).conduit).toList());
    }
  }

  /** The channels that no successor has taken. */
  List<Conduit> unclaimed() {
    return scopes.stream()
        .flatMap(scope -> scope.channels.stream())
        .filter(view -> view.conduit.isHeldBy(view))
        .map(view -> view.conduit)
        .toList();
  }

  /** Gives back all that is left. A fixed channel takes its link along: its state is lost. */
  void release() {
    unclaimed().forEach(conduit -> conduit.channel.close());
    scopes.forEach(Scope::abandon);
  }
}
