/** The comparison of exported packages with the pinned releases. */
@NullMarked
package bt.itest.release;

import org.jspecify.annotations.NullMarked;
