/** AVDTP, and A2DP as source and sink. */
@NullMarked
package bt.profile.a2dp;

import org.jspecify.annotations.NullMarked;
