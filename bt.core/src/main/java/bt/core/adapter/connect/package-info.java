/** Pairing, connecting and reconnecting devices, across links and profiles. */
@NullMarked
package bt.core.adapter.connect;

import org.jspecify.annotations.NullMarked;
