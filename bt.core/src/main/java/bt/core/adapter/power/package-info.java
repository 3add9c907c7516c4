/** The seven states: which one is wanted, what each transition does, and recovery. */
@NullMarked
package bt.core.adapter.power;

import org.jspecify.annotations.NullMarked;
