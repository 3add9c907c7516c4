/** The simulated car and the demo. */
@NullMarked
package bt.demo;

import org.jspecify.annotations.NullMarked;
