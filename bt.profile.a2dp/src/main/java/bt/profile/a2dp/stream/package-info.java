/** Sets up, steers and ends streams: one state machine for each device, shared by both roles. */
@NullMarked
package bt.profile.a2dp.stream;

import org.jspecify.annotations.NullMarked;
