/** What is playing, here or on a remote device, and the keys that steer it. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.media;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
