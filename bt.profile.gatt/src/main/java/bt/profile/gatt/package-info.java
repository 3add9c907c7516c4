/** ATT and GATT. */
@NullMarked
package bt.profile.gatt;

import org.jspecify.annotations.NullMarked;
