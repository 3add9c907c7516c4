/** HCI over Linux's user channel. The kernel's side of it is {@code net/bluetooth/hci_sock.c}. */
@NullMarked
package bt.transport.linux;

import org.jspecify.annotations.NullMarked;
