/** Starts and stops profiles, and lends each its resources through a scope. */
@NullMarked
package bt.core.profile;

import org.jspecify.annotations.NullMarked;
