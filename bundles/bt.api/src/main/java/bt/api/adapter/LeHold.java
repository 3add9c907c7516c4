package bt.api.adapter;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to keep the adapter in {@link AdapterState#BLE_ON} while Bluetooth is off: LE
 * profiles, scans and advertisements go on working. The hold ends when the service is withdrawn, as
 * it is when its bundle stops. It needs {@link Right#USE}, and does not outrank a restriction.
 */
@ConsumerType
public interface LeHold {}
