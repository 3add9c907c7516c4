package bt.hci.chip;

import bt.api.adapter.RadioTime;
import java.io.IOException;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Sets up the controllers that it recognises, at each power-on. Publish it as a service; of those
 * that recognise a controller, the highest ranked is used. The core resets the controller before
 * and after.
 */
@ConsumerType
public interface ChipDriver {
  /** No command can be sent yet: a vendor's command may harm another vendor's chip. */
  boolean recognises(Chip.Identity identity);

  /**
   * Runs on a thread of its own and may block, for as long as the setting {@code timeout.firmware}
   * allows. Whatever it throws keeps the adapter off, with that message: name the cause and the
   * cure.
   */
  void setUp(Chip chip) throws IOException, InterruptedException;

  /**
   * What the radio has done since the last call, if the chip keeps count. Called while the adapter
   * is on, on a thread of its own, and may block for a few seconds.
   */
  default Optional<RadioTime> radioTime(Chip chip) throws InterruptedException {
    return Optional.empty();
  }
}
