/** HCI as a controller sees it: codes, the line to the host, commands and events. */
@NullMarked
package bt.radio.air.hci;

import org.jspecify.annotations.NullMarked;
