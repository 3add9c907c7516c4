/**
 * Serial ports over RFCOMM: servers that applications publish, and connections to other devices.
 * They work while the profile {@code spp} runs.
 */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.serial;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
