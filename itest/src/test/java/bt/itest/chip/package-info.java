/** Chip drivers against simulated chips. */
@NullMarked
package bt.itest.chip;

import org.jspecify.annotations.NullMarked;
