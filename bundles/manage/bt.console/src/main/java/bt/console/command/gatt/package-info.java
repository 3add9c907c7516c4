/** Commands for a device's GATT characteristics. */
@NullMarked
package bt.console.command.gatt;

import org.jspecify.annotations.NullMarked;
