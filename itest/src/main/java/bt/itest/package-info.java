/** Tests in a real framework and against other stacks. */
@NullMarked
package bt.itest;

import org.jspecify.annotations.NullMarked;
