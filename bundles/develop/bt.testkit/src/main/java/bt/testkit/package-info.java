/**
 * Tests for profiles and applications. Not part of a running stack.
 *
 * <p>Vendors may depend on {@link bt.testkit.VirtualStack} and {@link bt.testkit.Await}. The rest
 * serves Bluedock's own tests, and may change.
 */
@Export
@Version("1.1.0")
@NullMarked
package bt.testkit;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
