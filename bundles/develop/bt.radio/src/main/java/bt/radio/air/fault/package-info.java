/** What goes wrong on request. */
@NullMarked
package bt.radio.air.fault;

import org.jspecify.annotations.NullMarked;
