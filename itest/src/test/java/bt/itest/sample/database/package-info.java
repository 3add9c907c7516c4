/** A vendor bundle with as many GATT services as a benchmark asks for. */
@NullMarked
package bt.itest.sample.database;

import org.jspecify.annotations.NullMarked;
