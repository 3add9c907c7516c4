/** HCI over TCP and Unix sockets. */
@NullMarked
package bt.transport.socket;

import org.jspecify.annotations.NullMarked;
