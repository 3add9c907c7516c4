/**
 * SBC frames to and from audio (A2DP 1.4, appendix B).
 *
 * <p>Between the steps, a frame is an array with one row of {@link bt.codec.sbc.frame.Window#ROW}
 * lanes for each block. A row holds the first channel's audio or subbands, and then the second's.
 */
@NullMarked
package bt.codec.sbc.frame;

import org.jspecify.annotations.NullMarked;
