/** A well-behaved profile bundle that cleans up nothing itself. */
@NullMarked
package bt.itest.sample.echo;

import org.jspecify.annotations.NullMarked;
