/** The commands for the adapter, its settings and its devices. */
@NullMarked
package bt.console.command;

import org.jspecify.annotations.NullMarked;
