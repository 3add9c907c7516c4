/** A profile bundle on enhanced retransmission mode. */
@NullMarked
package bt.itest.sample.reliable;

import org.jspecify.annotations.NullMarked;
