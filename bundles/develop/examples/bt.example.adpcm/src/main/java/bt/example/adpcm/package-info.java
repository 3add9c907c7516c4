/** IMA ADPCM as a vendor's A2DP codec: four bits for each sample. */
@NullMarked
package bt.example.adpcm;

import org.jspecify.annotations.NullMarked;
