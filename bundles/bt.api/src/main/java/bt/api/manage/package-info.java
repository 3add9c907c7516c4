/** For front ends: the services behind the command line, each with its caller's rights. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.manage;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
