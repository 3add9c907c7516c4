package bt.api.adapter;

import java.time.Instant;
import org.osgi.annotation.versioning.ProviderType;

/** One line of an adapter's {@link AdapterManager#log log}. */
@ProviderType
public interface PowerRecord {
  /** What happened. Later releases may add kinds. */
  enum Kind {
    ON,
    /** Bluetooth is off, and an {@link LeHold} keeps LE on. */
    LE_ONLY,
    OFF,
    /** The controller, a profile or the whole process failed. */
    CRASH
  }

  Instant time();

  Kind kind();

  /** A {@link Caller#name}, or the part of the stack that acted or failed. */
  String who();

  String reason();
}
