/** Asynchronous steps, and calls to applications off the profile's thread. */
@NullMarked
package bt.profile.gatt.work;

import org.jspecify.annotations.NullMarked;
