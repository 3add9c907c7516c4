/** WAV files. */
@NullMarked
package bt.media.wav;

import org.jspecify.annotations.NullMarked;
