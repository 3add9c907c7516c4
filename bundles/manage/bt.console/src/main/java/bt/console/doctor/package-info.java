/** {@code bt doctor}: why a controller does not work, and how to mend that. */
@NullMarked
package bt.console.doctor;

import org.jspecify.annotations.NullMarked;
