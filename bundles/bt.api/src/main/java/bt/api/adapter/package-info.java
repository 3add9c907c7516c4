/** The adapter as applications see it: power, devices, pairing and events. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.adapter;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
