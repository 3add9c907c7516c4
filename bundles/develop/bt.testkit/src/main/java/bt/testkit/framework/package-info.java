/**
 * What {@link bt.testkit.VirtualStack} shares with Bluedock's own tests in Felix. It may change.
 */
@Export(attribute = "x-friends:=bt.itest")
@Version("1.0.0")
@NullMarked
package bt.testkit.framework;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
