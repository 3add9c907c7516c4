/** Which devices have a session, and which roles take part in it. */
@NullMarked
package bt.profile.avrcp.connection;

import org.jspecify.annotations.NullMarked;
