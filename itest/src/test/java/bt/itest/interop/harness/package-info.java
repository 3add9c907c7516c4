/** Runs the distribution, Linux guests and tshark as processes. Start at {@link Bench}. */
@NullMarked
package bt.itest.interop.harness;

import org.jspecify.annotations.NullMarked;
