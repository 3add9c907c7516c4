/** Bonds and profiles' values on disk. */
@NullMarked
package bt.core.store;

import org.jspecify.annotations.NullMarked;
