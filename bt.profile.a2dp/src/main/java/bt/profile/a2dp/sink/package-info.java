/** Decodes what devices stream to us, and hands it to applications. */
@NullMarked
package bt.profile.a2dp.sink;

import org.jspecify.annotations.NullMarked;
