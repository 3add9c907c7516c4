/** Inquiry, paging, link policy and security on Classic. */
@NullMarked
package bt.radio.air.classic;

import org.jspecify.annotations.NullMarked;
