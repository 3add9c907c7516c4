/** The adapter: its settings, its seven states, and what it does for applications. */
@NullMarked
package bt.core.adapter;

import org.jspecify.annotations.NullMarked;
