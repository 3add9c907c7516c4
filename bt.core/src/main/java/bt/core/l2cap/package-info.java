/** L2CAP. Sections are those of Core 5.4, Vol 3, Part A. */
@NullMarked
package bt.core.l2cap;

import org.jspecify.annotations.NullMarked;
