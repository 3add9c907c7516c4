/** The fields in which one version of the bundle leaves its state to the next. */
@NullMarked
package bt.profile.a2dp.handover;

import org.jspecify.annotations.NullMarked;
