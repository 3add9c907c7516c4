/** A bundle with a GATT service. */
@NullMarked
package bt.itest.sample.gatt;

import org.jspecify.annotations.NullMarked;
