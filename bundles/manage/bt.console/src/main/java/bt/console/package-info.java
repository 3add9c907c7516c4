/** Commands and the control socket. */
@NullMarked
package bt.console;

import org.jspecify.annotations.NullMarked;
