/** What it takes to use other bundles' services: sources, sinks and codecs alike. */
@NullMarked
package bt.profile.a2dp.service;

import org.jspecify.annotations.NullMarked;
