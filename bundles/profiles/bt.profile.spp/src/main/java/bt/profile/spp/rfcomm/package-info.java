/** RFCOMM 1.2, which adapts the basic option of 3GPP TS 07.10. It runs on the profile's thread. */
@NullMarked
package bt.profile.spp.rfcomm;

import org.jspecify.annotations.NullMarked;
