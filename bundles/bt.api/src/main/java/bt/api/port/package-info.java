/** How a transport tells {@code bt doctor} where controllers may be. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.port;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
