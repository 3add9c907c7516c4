/**
 * What a home has installed. The launcher carries a copy of this package, so it uses only the JDK,
 * the framework and {@code bt.api.file}.
 */
@NullMarked
package bt.deploy.store;

import org.jspecify.annotations.NullMarked;
