/** Values and small contracts that every other package uses. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
