/** A profile bundle on RFCOMM. */
@NullMarked
package bt.itest.sample.counting;

import org.jspecify.annotations.NullMarked;
