/** A vendor's set-up of a controller, such as loading its firmware. */
@Export
@Version("1.0.0")
@NullMarked
package bt.hci.chip;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
