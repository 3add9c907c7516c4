package bt.api.adapter;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * The platform publishes one to keep the system from sleeping while the adapter changes state,
 * pairs, or carries audio. Calls alternate, beginning with {@link #acquire}, on a thread that may
 * block. A lock that is withdrawn gets no last release.
 */
@ConsumerType
public interface WakeLock {
  /** The adapter with this {@link Adapter#id id} needs the system awake. */
  void acquire(String adapterId);

  /** It no longer does. */
  void release(String adapterId);
}
