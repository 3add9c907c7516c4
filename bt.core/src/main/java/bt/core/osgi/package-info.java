/** Where the core meets OSGi. */
@NullMarked
package bt.core.osgi;

import org.jspecify.annotations.NullMarked;
