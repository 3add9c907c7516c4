/** AVCTP channels, and the commands and registrations that we send on them. */
@NullMarked
package bt.profile.avrcp.transaction;

import org.jspecify.annotations.NullMarked;
