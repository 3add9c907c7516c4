/** A misbehaving mock peer, which speaks raw HCI on the virtual radio, against a whole stack. */
@NullMarked
package bt.itest.guards;

import org.jspecify.annotations.NullMarked;
