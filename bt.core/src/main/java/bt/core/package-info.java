/** The adapter, its links and the profile supervisor. */
@NullMarked
package bt.core;

import org.jspecify.annotations.NullMarked;
