/** Commands that give the adapter its settings. */
@NullMarked
package bt.console.command.config;

import org.jspecify.annotations.NullMarked;
