package bt.api.adapter;

/** Whether we share a stored key with a device. */
public enum BondState {
  NONE,
  /** A pairing is under way. */
  BONDING,
  BONDED
}
