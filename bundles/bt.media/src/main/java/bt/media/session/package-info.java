/** Chooses the media session that an adapter's remote devices see. */
@NullMarked
package bt.media.session;

import org.jspecify.annotations.NullMarked;
