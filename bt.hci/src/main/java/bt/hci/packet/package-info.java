/** HCI commands and events, one declaration each. Sections are those of Core 5.4, Vol 4, Part E. */
@Export(attribute = "x-friends:=bt.core")
@Version("0.1.0")
@NullMarked
package bt.hci.packet;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
