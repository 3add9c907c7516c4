/** The Battery and Device Information services, with their values from an adapter's settings. */
@NullMarked
package bt.gatt.services;

import org.jspecify.annotations.NullMarked;
