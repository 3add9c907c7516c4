/** Media sessions, the file player and the recorder. */
@NullMarked
package bt.media;

import org.jspecify.annotations.NullMarked;
