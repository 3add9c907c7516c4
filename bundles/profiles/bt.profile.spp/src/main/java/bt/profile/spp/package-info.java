/** The serial port profile: servers and their SDP records, and connections that we begin. */
@NullMarked
package bt.profile.spp;

import org.jspecify.annotations.NullMarked;
