/** Audio sources, sinks and codecs. Samples are signed, 16 bit and interleaved. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.audio;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
