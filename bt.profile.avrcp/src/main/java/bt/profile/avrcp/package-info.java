/** AVCTP, and AVRCP as target and controller. */
@NullMarked
package bt.profile.avrcp;

import org.jspecify.annotations.NullMarked;
