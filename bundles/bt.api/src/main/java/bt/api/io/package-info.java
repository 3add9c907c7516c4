/** Reading and writing packets, with every length checked. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.io;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
