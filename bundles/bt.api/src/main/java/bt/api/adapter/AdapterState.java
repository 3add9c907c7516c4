package bt.api.adapter;

/** An adapter's states, as in Android. It passes through {@link #BLE_ON} in both directions. */
public enum AdapterState {
  OFF,
  BLE_TURNING_ON,
  BLE_ON,
  TURNING_ON,
  ON,
  TURNING_OFF,
  BLE_TURNING_OFF;

  /** This state to those who know only four: the LE states count as {@link #OFF}. */
  public AdapterState withoutLe() {
    return this == TURNING_ON || this == ON || this == TURNING_OFF ? this : OFF;
  }
}
