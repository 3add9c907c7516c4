package bt.core.profile;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.internal.Snapshot;
import bt.api.profile.Handover;
import bt.core.profile.channel.OpenChannel;
import bt.core.profile.channel.ScopedChannel;
import bt.core.profile.scope.Scope;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What a family leaves when it is replaced: its state, and its scopes, which still hold all that it
 * borrowed. A family that has no state to give has stopped, and leaves only its peers' addresses.
 *
 * @param peers the devices that each profile was connected to, for those that had to do with any
 */
record ParkedFamily(State state, Map<String, Set<Address>> peers, Set<Scope> scopes) {
  static final ParkedFamily NOTHING =
      new ParkedFamily(State.none("it had stopped"), Map.of(), Set.of());

  /** A {@link Handover}, without anything from the bundle that wrote it. */
  record Written(int version, byte[] state, List<OpenChannel> channels) {
    static Written of(Handover handover) {
      return new Written(
          handover.version(),
          handover.state().clone(),
          handover.channels().stream().map(view -> ((ScopedChannel) view).channel).toList());
    }
  }

  /**
   * What it kept, and the handovers by their parts' keys.
   *
   * @param lack why there is neither
   */
  record State(Optional<Snapshot> kept, Map<String, Written> handovers, Optional<String> lack) {
    static State none(String why) {
      return new State(Optional.empty(), Map.of(), Optional.of(why));
    }
  }

  /** The channels that no successor has taken. */
  List<OpenChannel> channels() {
    return scopes.stream().flatMap(scope -> ScopedChannel.heldBy(scope).stream()).toList();
  }

  /** Gives back all that is left. A fixed channel takes its link along: its state is lost. */
  void release() {
    BluetoothException cause =
        new BluetoothException(BluetoothException.Reason.NOT_READY, "the profile was updated");
    channels().forEach(channel -> channel.drop(cause));
    scopes.forEach(Scope::abandon);
  }
}
