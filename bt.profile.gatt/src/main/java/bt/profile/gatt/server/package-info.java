/** The GATT server: its database, and a session for each client. */
@NullMarked
package bt.profile.gatt.server;

import org.jspecify.annotations.NullMarked;
