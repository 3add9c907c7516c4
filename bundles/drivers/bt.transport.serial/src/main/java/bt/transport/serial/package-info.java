/** HCI over a serial port. */
@NullMarked
package bt.transport.serial;

import org.jspecify.annotations.NullMarked;
