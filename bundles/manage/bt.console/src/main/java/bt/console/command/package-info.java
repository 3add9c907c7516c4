/** What the console's commands share: arguments, waits, and the words and fields of reports. */
@NullMarked
package bt.console.command;

import org.jspecify.annotations.NullMarked;
