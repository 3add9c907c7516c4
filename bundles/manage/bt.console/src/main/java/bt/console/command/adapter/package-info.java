/** Commands for the adapter's power, user and state. */
@NullMarked
package bt.console.command.adapter;

import org.jspecify.annotations.NullMarked;
