/** An application that offers a serial port. */
@NullMarked
package bt.itest.sample.mirror;

import org.jspecify.annotations.NullMarked;
