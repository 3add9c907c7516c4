/** The commands and the drop folder, which only translate. */
@NullMarked
package bt.deploy.command;

import org.jspecify.annotations.NullMarked;
