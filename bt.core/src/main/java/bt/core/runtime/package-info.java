/** Threads, time and services: what the rest of the core stands on. */
@NullMarked
package bt.core.runtime;

import org.jspecify.annotations.NullMarked;
