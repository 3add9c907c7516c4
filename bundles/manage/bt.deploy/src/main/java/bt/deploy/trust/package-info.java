/** Whether a jar is whole, and signed by someone whom the home trusts. */
@NullMarked
package bt.deploy.trust;

import org.jspecify.annotations.NullMarked;
