/** Virtual controllers on one simulated air. */
@NullMarked
package bt.radio;

import org.jspecify.annotations.NullMarked;
