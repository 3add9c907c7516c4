/** Test doubles for profiles and applications. Not part of a running stack. */
@Export
@Version("1.0.0")
@NullMarked
package bt.testkit;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
