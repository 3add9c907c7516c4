package bt.api.profile;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * A profile, published as a service and named by {@link BluetoothProfile}. The core starts it on
 * each adapter whose {@code profiles} setting names it, while the adapter's state allows its
 * bearer. So keep all state in the {@link RunningProfile}, and none here.
 */
@ConsumerType
@FunctionalInterface
public interface Profile {
  /**
   * Called on the profile's thread. If it throws or hangs, the profile is FAILED. In an update it
   * is called while the old version still runs, so act on applications' services only from
   * callbacks.
   */
  RunningProfile start(ProfileContext context);
}
