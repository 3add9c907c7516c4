/** A bundle of profiles that go wrong as they start. */
@NullMarked
package bt.itest.sample.faulty;

import org.jspecify.annotations.NullMarked;
