/** Low Energy below GATT: scanning, advertising and the tuning of links. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.le;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
