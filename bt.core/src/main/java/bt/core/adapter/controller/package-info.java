/** Setting a controller up, and the protocol layers on it. */
@NullMarked
package bt.core.adapter.controller;

import org.jspecify.annotations.NullMarked;
