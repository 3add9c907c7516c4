/** Links and their data, the same on both bearers. */
@NullMarked
package bt.radio.air.link;

import org.jspecify.annotations.NullMarked;
