/** A bundle that stays subscribed to sensors. */
@NullMarked
package bt.itest.sample.gateway;

import org.jspecify.annotations.NullMarked;
