/** The packets of AVCTP, AV/C and AVRCP. */
@NullMarked
package bt.profile.avrcp.wire;

import org.jspecify.annotations.NullMarked;
