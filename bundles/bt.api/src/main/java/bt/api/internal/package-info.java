/** What the core and the test kit share. It is no part of the API, and may change. */
@Export(attribute = "x-friends:=\"bt.core,bt.testkit\"")
@Version("1.0.0")
@NullMarked
package bt.api.internal;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
