/** A profile's thread, and the ledger of what it has borrowed. */
@NullMarked
package bt.core.profile.scope;

import org.jspecify.annotations.NullMarked;
