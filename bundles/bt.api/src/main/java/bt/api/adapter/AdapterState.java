package bt.api.adapter;

/** An adapter's states, as in Android. It passes through {@link #BLE_ON} in both directions. */
public enum AdapterState {
  /** The controller is not in use. */
  OFF,
  /** The transport opens, the controller is set up, and LE profiles start. */
  BLE_TURNING_ON,
  /** LE profiles run, and Classic ones do not. */
  BLE_ON,
  /** Classic is set up, and its profiles start. */
  TURNING_ON,
  /** Ready for use, on the bearers that the controller has. */
  ON,
  /** Classic profiles stop, and Classic links are dropped. */
  TURNING_OFF,
  /** LE profiles stop, LE links are dropped, and the controller is let go. */
  BLE_TURNING_OFF;

  /** This state to those who know only four: the LE states count as {@link #OFF}. */
  public AdapterState withoutLe() {
    return this == TURNING_ON || this == ON || this == TURNING_OFF ? this : OFF;
  }
}
