package bt.profile.a2dp.stream;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.profile.ProfileContext;

/**
 * The device of a session, as each of the session's parts is given it.
 *
 * @param settle has the session act on what has changed; a part runs it at the end of each event
 */
record Peer(ProfileContext context, Address address, Runnable settle) {
  Alarm alarm(Runnable action) {
    return new Alarm(
        context.scheduler(),
        () -> {
          action.run();
          settle.run();
        });
  }

  /** For what a role does, as it must not be called back while it acts. */
  void settleSoon() {
    context.execute(settle);
  }

  BluetoothException failure(BluetoothException.Reason reason, String whatItDid) {
    return new BluetoothException(reason, address + " " + whatItDid);
  }
}
