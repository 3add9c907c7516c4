/** The adapter's manager and its recovery, in Felix. */
@NullMarked
package bt.itest.power;

import org.jspecify.annotations.NullMarked;
