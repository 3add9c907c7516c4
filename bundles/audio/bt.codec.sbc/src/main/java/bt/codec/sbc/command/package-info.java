/** {@code bt sbc}: SBC files, which are frames one after another, to and from WAV files. */
@NullMarked
package bt.codec.sbc.command;

import org.jspecify.annotations.NullMarked;
