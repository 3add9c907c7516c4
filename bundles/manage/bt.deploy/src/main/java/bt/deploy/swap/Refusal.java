package bt.deploy.swap;

import bt.api.BluetoothException;

/** Why a bundle was not let in. Whoever began the change says what kind of change it was. */
public final class Refusal extends BluetoothException {
  private static final long serialVersionUID = 1L;

  public Refusal(Object what, String why) {
    super(Reason.INVALID, what + ": " + why.lines().findFirst().orElse(""));
  }
}
