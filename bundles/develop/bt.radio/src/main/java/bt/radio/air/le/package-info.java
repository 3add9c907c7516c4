/** Advertising, scanning, initiating and link control on LE. */
@NullMarked
package bt.radio.air.le;

import org.jspecify.annotations.NullMarked;
