/** {@code bt spp}, which uses the profile as any application would. */
@NullMarked
package bt.profile.spp.command;

import org.jspecify.annotations.NullMarked;
