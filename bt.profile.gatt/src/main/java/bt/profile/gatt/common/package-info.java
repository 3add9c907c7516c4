/** What the server and the client both need of futures, storage and applications. */
@NullMarked
package bt.profile.gatt.common;

import org.jspecify.annotations.NullMarked;
