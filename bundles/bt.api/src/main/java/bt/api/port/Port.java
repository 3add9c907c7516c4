package bt.api.port;

import java.util.Optional;

/**
 * A place on this machine where a controller may be.
 *
 * @param spec the {@code transport} setting that reaches it
 * @param description what the system knows of it, for people
 * @param problem what would keep it from opening, and the cure, as far as that shows from outside
 */
public record Port(String spec, String description, Optional<String> problem) {}
