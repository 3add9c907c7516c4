/** What a profile implements, and what the core lends it. */
@Export
@Version("1.1.0")
@NullMarked
package bt.api.profile;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
