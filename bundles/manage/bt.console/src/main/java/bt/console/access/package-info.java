/** Who may use the control socket. */
@NullMarked
package bt.console.access;

import org.jspecify.annotations.NullMarked;
