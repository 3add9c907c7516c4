/** Files that survive a crash, and their failures in words. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.file;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
