/** Faults that tests inject into the virtual radio. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.radio;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
