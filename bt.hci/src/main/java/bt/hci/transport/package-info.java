/** How packets reach a controller: what a transport bundle implements, and H4 and H5 for it. */
@Export
@Version("1.0.0")
@NullMarked
package bt.hci.transport;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
