package bt.api.adapter;

/** How other Classic devices can reach the adapter. */
public enum ScanMode {
  /** It answers neither pages nor inquiries. */
  NONE,
  /** It answers pages, so a device that knows its address can connect. */
  CONNECTABLE,
  /** Connectable too. */
  DISCOVERABLE
}
