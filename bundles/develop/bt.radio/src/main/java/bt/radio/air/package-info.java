/**
 * The controllers and the air between them. One thread owns all of it. Section numbers are those of
 * Core 5.4, Vol 4, Part E.
 */
@NullMarked
package bt.radio.air;

import org.jspecify.annotations.NullMarked;
