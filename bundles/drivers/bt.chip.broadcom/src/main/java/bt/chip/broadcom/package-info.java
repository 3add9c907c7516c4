/** Sets up Broadcom, Cypress and Infineon controllers. */
@NullMarked
package bt.chip.broadcom;

import org.jspecify.annotations.NullMarked;
