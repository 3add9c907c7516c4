/** The media session manager: which player remote devices see, and who gets their keys. */
@NullMarked
package bt.media.session;

import org.jspecify.annotations.NullMarked;
