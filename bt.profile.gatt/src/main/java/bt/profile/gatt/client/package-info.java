/** The GATT client: procedures, the cache and standing subscriptions. */
@NullMarked
package bt.profile.gatt.client;

import org.jspecify.annotations.NullMarked;
