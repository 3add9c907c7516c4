/** Links to remote devices: finding, paging, pairing and encrypting. */
@NullMarked
package bt.core.link;

import org.jspecify.annotations.NullMarked;
