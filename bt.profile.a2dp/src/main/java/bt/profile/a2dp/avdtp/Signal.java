package bt.profile.a2dp.avdtp;

import java.util.Arrays;
import java.util.Optional;

/** The signal identifiers (8.5). */
public enum Signal {
  DISCOVER(0x01, "Discover"),
  GET_CAPABILITIES(0x02, "Get Capabilities"),
  SET_CONFIGURATION(0x03, "Set Configuration"),
  GET_CONFIGURATION(0x04, "Get Configuration"),
  RECONFIGURE(0x05, "Reconfigure"),
  OPEN(0x06, "Open"),
  START(0x07, "Start"),
  CLOSE(0x08, "Close"),
  SUSPEND(0x09, "Suspend"),
  ABORT(0x0A, "Abort"),
  SECURITY_CONTROL(0x0B, "Security Control"),
  GET_ALL_CAPABILITIES(0x0C, "Get All Capabilities"),
  DELAY_REPORT(0x0D, "Delay Report");

  private final int id;
  private final String title;

  Signal(int id, String title) {
    this.id = id;
    this.title = title;
  }

  public static Optional<Signal> of(int id) {
    return Arrays.stream(values()).filter(signal -> signal.id == id).findFirst();
  }

  public int id() {
    return id;
  }

  /** Whether a reject names a service category or an endpoint before its error code. */
  public boolean rejectHasSubject() {
    return this == SET_CONFIGURATION || this == RECONFIGURE || this == START || this == SUSPEND;
  }

  @Override
  public String toString() {
    return title;
  }
}
