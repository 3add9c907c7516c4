/** GATT: services that applications publish, and the client for other devices' services. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.gatt;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
