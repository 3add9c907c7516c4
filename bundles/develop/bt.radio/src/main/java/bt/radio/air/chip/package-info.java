/** What all parts of a controller share: its model, its timers and its place on the air. */
@NullMarked
package bt.radio.air.chip;

import org.jspecify.annotations.NullMarked;
