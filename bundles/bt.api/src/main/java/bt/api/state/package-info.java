/** For profile authors: what outlives an update. Begin at {@link bt.api.state.Kept}. */
@Export
@Version("1.0.0")
@NullMarked
package bt.api.state;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
