/** Reads the static address of Zephyr and Nordic controllers. */
@NullMarked
package bt.chip.zephyr;

import org.jspecify.annotations.NullMarked;
