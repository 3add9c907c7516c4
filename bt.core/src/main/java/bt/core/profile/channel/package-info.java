/** Channels of any protocol, as profiles hold them, and the places where they are opened. */
@NullMarked
package bt.core.profile.channel;

import org.jspecify.annotations.NullMarked;
