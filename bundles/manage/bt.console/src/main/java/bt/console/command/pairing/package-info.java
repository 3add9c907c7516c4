/** Commands that bond, and the answers to pairing questions. */
@NullMarked
package bt.console.command.pairing;

import org.jspecify.annotations.NullMarked;
