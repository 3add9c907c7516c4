/** The packets of AVDTP 1.3. Section numbers in this package are that specification's. */
@NullMarked
package bt.profile.a2dp.avdtp;

import org.jspecify.annotations.NullMarked;
