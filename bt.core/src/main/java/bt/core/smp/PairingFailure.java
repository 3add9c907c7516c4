package bt.core.smp;

import bt.api.BluetoothException;

/** One side has refused a pairing. */
final class PairingFailure extends BluetoothException {
  private static final long serialVersionUID = 1L;

  final FailureReason refusal;
  final boolean byPeer;

  PairingFailure(FailureReason refusal, boolean byPeer, String message) {
    super(Reason.REFUSED, message);
    this.refusal = refusal;
    this.byPeer = byPeer;
  }
}
