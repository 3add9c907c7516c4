/** Low Energy: addresses, scanning, advertising, connecting and tuning links. */
@NullMarked
package bt.core.le;

import org.jspecify.annotations.NullMarked;
