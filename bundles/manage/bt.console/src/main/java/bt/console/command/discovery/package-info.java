/** Commands that find other devices, and let them find this one. */
@NullMarked
package bt.console.command.discovery;

import org.jspecify.annotations.NullMarked;
