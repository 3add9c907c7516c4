/** The control protocol. The launcher carries a copy of this package, so it uses the JDK alone. */
@NullMarked
package bt.console.wire;

import org.jspecify.annotations.NullMarked;
