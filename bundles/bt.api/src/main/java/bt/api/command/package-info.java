/** Commands that bundles add to the command line. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.command;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
