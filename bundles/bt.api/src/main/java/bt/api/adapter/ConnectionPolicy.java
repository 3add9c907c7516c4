package bt.api.adapter;

/** Whether a profile may connect to a device. */
public enum ConnectionPolicy {
  /** Neither side may connect it. */
  FORBIDDEN,
  /** Either side may ask for it. */
  ALLOWED,
  /**
   * The default: the adapter also reconnects it by itself, unless the setting {@code reconnect} is
   * false.
   */
  AUTO_CONNECT;

  /** Stands for every profile that has no policy of its own. */
  public static final String ALL_PROFILES = "*";
}
