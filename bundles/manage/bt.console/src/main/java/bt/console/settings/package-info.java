/** The adapter's settings: their declarations, bt.conf, and the live configuration. */
@NullMarked
package bt.console.settings;

import org.jspecify.annotations.NullMarked;
