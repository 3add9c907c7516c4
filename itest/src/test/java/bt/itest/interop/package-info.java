/** Tests of the distribution as a user runs it, with other stacks and their tools as judges. */
@NullMarked
package bt.itest.interop;

import org.jspecify.annotations.NullMarked;
