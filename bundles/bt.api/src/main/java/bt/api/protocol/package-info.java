/** For the author of a protocol that profiles stand on, such as RFCOMM. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.protocol;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
