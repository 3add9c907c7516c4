/** {@code bt new}: starts a vendor's project. */
@NullMarked
package bt.kit;

import org.jspecify.annotations.NullMarked;
