/** Starts Felix, and passes commands to a running stack. */
@NullMarked
package bt.launcher;

import org.jspecify.annotations.NullMarked;
