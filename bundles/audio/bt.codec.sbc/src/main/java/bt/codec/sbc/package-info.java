/** The SBC audio codec. */
@NullMarked
package bt.codec.sbc;

import org.jspecify.annotations.NullMarked;
