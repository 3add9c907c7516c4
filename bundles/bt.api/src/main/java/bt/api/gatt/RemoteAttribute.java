package bt.api.gatt;

import bt.api.Address;
import java.util.UUID;

/**
 * A value or a descriptor on another device, as one discovery found it.
 *
 * @param generation tells that discovery from others: once the device's database has changed, calls
 *     with this attribute fail, and do not reach whatever now has its handle
 */
public record RemoteAttribute(Address device, UUID uuid, int handle, long generation) {}
