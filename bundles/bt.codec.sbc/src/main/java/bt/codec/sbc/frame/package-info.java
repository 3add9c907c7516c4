/**
 * SBC frames to and from audio (A2DP 1.4, appendix B).
 *
 * <p>Between the steps, a frame is a float array with one row of {@link
 * bt.codec.sbc.frame.Window#ROW} lanes for each block. A row holds either interleaved audio, or the
 * subbands of the first channel and then those of the second.
 */
@NullMarked
package bt.codec.sbc.frame;

import org.jspecify.annotations.NullMarked;
