/** The bundle that the LE benchmarks install. */
@NullMarked
package bt.itest.sample.load;

import org.jspecify.annotations.NullMarked;
