package bt.protocol.rfcomm;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;

/** A session ended before the DLC that we asked for was open. A new session may do better. */
final class SessionEnded extends BluetoothException {
  private static final long serialVersionUID = 1L;

  SessionEnded(String cause) {
    super(Reason.DISCONNECTED, cause);
  }
}
