/**
 * One adapter, and the view of it that each caller has. Imports run from here to {@code power},
 * {@code connect}, {@code controller} and {@code context}, in that order.
 */
@NullMarked
package bt.core.adapter;

import org.jspecify.annotations.NullMarked;
