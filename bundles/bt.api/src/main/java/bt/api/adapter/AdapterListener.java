package bt.api.adapter;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to hear from adapters. Each listener is called in order, on a thread that no other
 * waits for. One that falls more than 1,024 calls behind loses the newest.
 */
@ConsumerType
public interface AdapterListener {
  /** A change between OFF, TURNING_ON, ON and TURNING_OFF. */
  default void stateChanged(Adapter adapter, AdapterState from, AdapterState to) {}

  /** A change between any of the seven states. */
  default void leStateChanged(Adapter adapter, AdapterState from, AdapterState to) {}

  /** The adapter's name, class, UUIDs or scan mode changed. */
  default void propertiesChanged(Adapter adapter, AdapterStatus status) {}

  /** A profile has a new {@link ProfileStatus#state state}. */
  default void profileChanged(Adapter adapter, ProfileStatus profile) {}

  /** A change of {@link AdapterStatus#connectionState}. */
  default void connectionStateChanged(Adapter adapter, ConnectionState from, ConnectionState to) {}

  /** A device's properties, bond or connections changed. */
  default void deviceChanged(Adapter adapter, Device device) {}

  /** Each of the above as plain data, and whatever else the core and the profiles report. */
  default void event(Adapter adapter, Event event) {}
}
