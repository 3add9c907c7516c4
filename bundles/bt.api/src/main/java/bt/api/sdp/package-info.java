/** Service records of the Service Discovery Protocol. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.sdp;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
