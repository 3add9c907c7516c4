/** The command that reads and steers a connected device. */
@NullMarked
package bt.media.remote;

import org.jspecify.annotations.NullMarked;
