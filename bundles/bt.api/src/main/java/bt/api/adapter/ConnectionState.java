package bt.api.adapter;

import java.util.Collection;
import java.util.Comparator;

/** How far a profile is connected. */
public enum ConnectionState {
  DISCONNECTED,
  DISCONNECTING,
  CONNECTING,
  CONNECTED;

  /** The state of several connections as one: the furthest that any has come. */
  public static ConnectionState ofAll(Collection<ConnectionState> states) {
    return states.stream().max(Comparator.naturalOrder()).orElse(DISCONNECTED);
  }
}
