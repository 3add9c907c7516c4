/** Fuzz targets, which JUnit runs briefly and Jazzer at length. */
@NullMarked
package bt.fuzz;

import org.jspecify.annotations.NullMarked;
