/** Replaces bundles in the running framework, and undoes that if they do not work. */
@NullMarked
package bt.deploy.swap;

import org.jspecify.annotations.NullMarked;
