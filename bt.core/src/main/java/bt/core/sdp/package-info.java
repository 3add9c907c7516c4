/** The Service Discovery Protocol. Sections are those of Core 5.4, Vol 3, Part B. */
@NullMarked
package bt.core.sdp;

import org.jspecify.annotations.NullMarked;
