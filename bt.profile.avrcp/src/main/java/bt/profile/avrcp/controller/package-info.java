/** The car's side: follows and steers the device's player, and serves our volume. */
@NullMarked
package bt.profile.avrcp.controller;

import org.jspecify.annotations.NullMarked;
