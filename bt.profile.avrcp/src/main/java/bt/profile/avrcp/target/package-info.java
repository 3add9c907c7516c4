/** The player's side: serves what plays here, and sets the device's volume. */
@NullMarked
package bt.profile.avrcp.target;

import org.jspecify.annotations.NullMarked;
