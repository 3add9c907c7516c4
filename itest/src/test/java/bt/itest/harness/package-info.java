/**
 * Runs whole stacks in a real Felix. A test extends {@link bt.itest.harness.InFelix} and makes its
 * adapters with {@link bt.itest.harness.Rig}.
 */
@NullMarked
package bt.itest.harness;

import org.jspecify.annotations.NullMarked;
