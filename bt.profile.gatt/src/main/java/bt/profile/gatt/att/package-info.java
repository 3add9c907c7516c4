/** The Attribute Protocol (Core 5.4, Vol 3, Part F), as far as client and server share it. */
@NullMarked
package bt.profile.gatt.att;

import org.jspecify.annotations.NullMarked;
