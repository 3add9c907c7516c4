/** A bundle that keeps LE on. */
@NullMarked
package bt.itest.sample.holder;

import org.jspecify.annotations.NullMarked;
