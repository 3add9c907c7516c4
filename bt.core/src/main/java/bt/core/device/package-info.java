/** What is known about this device and remote ones, and who may pair. */
@NullMarked
package bt.core.device;

import org.jspecify.annotations.NullMarked;
