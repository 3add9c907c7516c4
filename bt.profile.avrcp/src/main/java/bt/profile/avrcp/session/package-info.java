/** One device's channels, which both roles share, and our answers on them. */
@NullMarked
package bt.profile.avrcp.session;

import org.jspecify.annotations.NullMarked;
