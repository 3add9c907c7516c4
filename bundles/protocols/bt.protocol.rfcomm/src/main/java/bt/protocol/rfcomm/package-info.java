/** RFCOMM 1.2, which adapts the basic option of 3GPP TS 07.10. */
@NullMarked
package bt.protocol.rfcomm;

import org.jspecify.annotations.NullMarked;
