/** The control channel to each device, which both roles share. */
@NullMarked
package bt.profile.avrcp.session;

import org.jspecify.annotations.NullMarked;
