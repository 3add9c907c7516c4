/** GATT and LE pairing against BlueZ and ble-host. */
@NullMarked
package bt.itest.interop.le;

import org.jspecify.annotations.NullMarked;
