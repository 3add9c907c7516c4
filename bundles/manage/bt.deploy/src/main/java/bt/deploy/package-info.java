/** Installs and removes bundles. */
@NullMarked
package bt.deploy;

import org.jspecify.annotations.NullMarked;
