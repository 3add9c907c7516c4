/** The recorder, which saves or plays what a device streams to us. */
@NullMarked
package bt.media.record;

import org.jspecify.annotations.NullMarked;
