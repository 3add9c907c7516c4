package bt.api.adapter;

/** How other Classic devices can reach the adapter. */
public enum ScanMode {
  NONE,
  CONNECTABLE,
  /** Connectable too. */
  DISCOVERABLE
}
