/** The Security Manager Protocol. Sections are those of Core 5.4, Vol 3, Part H. */
@NullMarked
package bt.core.smp;

import org.jspecify.annotations.NullMarked;
