/** The command that lists audio sinks, and picks the active one and its codec. */
@NullMarked
package bt.media.audio;

import org.jspecify.annotations.NullMarked;
