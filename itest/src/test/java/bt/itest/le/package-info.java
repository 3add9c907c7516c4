/** Low Energy between whole stacks, in Felix on the virtual radio. */
@NullMarked
package bt.itest.le;

import org.jspecify.annotations.NullMarked;
