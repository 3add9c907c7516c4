/** The machine's sound device. */
@NullMarked
package bt.media.sound;

import org.jspecify.annotations.NullMarked;
