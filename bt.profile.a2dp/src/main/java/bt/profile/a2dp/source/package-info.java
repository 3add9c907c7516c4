/** Pulls audio from applications, then converts, encodes and paces it. */
@NullMarked
package bt.profile.a2dp.source;

import org.jspecify.annotations.NullMarked;
