/** Measurements of the built distribution. {@code itest/benchmark} runs them, and CI does not. */
@NullMarked
package bt.itest.benchmark;

import org.jspecify.annotations.NullMarked;
