/** Commands that list, name, admit and connect devices. */
@NullMarked
package bt.console.command.device;

import org.jspecify.annotations.NullMarked;
