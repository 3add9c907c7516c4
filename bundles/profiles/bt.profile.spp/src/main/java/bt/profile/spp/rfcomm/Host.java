package bt.profile.spp.rfcomm;

import bt.api.Address;
import bt.api.serial.SerialConnection;
import java.util.Optional;

/** What RFCOMM needs of the profile above it. */
public interface Host {
  /** Whether a peer may connect to this channel of ours now. */
  boolean accepts(int channel);

  /** The connection is open. One that we asked for goes to its caller afterwards. */
  void opened(SerialConnection connection);

  /** The profile has no more to do with the connection. */
  void closed(SerialConnection connection);

  /** Takes up a connection that the predecessor left, if it is still there. */
  Optional<SerialConnection> inherit(Address device, int channel, boolean incoming);
}
