/** Shows the current line of an LRC file as the title. */
@NullMarked
package bt.lyrics;

import org.jspecify.annotations.NullMarked;
