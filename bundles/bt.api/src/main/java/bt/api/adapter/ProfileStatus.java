package bt.api.adapter;

import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** One profile on one adapter, at one moment. */
@ProviderType
public interface ProfileStatus {
  /** Whether a profile runs. */
  enum State {
    RUNNING,
    /** Installed, but the setting, the adapter's state or the controller does not let it run. */
    STOPPED,
    /** Named by the setting, but no active bundle offers it. */
    MISSING,
    /** It threw, hung or flooded, and the core stopped it. */
    FAILED
  }

  /** Its {@link bt.api.profile.BluetoothProfile#name name}, such as {@code a2dp-source}. */
  String name();

  State state();

  /** Why it failed, why the controller cannot carry it, or which protocol it lacks. */
  Optional<String> reason();
}
