/** The file player and its command. */
@NullMarked
package bt.media.player;

import org.jspecify.annotations.NullMarked;
