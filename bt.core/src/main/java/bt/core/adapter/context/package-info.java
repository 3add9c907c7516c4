/** What the parts of an adapter share: its settings, threads, tracked services and events. */
@NullMarked
package bt.core.adapter.context;

import org.jspecify.annotations.NullMarked;
