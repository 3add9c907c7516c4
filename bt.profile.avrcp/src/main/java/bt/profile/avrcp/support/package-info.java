/** What both roles use: guarded calls to other bundles' services, and the log. */
@NullMarked
package bt.profile.avrcp.support;

import org.jspecify.annotations.NullMarked;
