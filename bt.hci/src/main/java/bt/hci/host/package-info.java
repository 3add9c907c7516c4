/** The host's side of HCI: the command queue, ACL flow control and capture. */
@Export(attribute = "x-friends:=bt.core")
@Version("0.1.0")
@NullMarked
package bt.hci.host;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
