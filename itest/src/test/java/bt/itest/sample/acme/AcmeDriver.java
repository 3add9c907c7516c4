package bt.itest.sample.acme;

import bt.hci.chip.Chip;
import bt.hci.chip.ChipDriver;
import org.osgi.service.component.annotations.Component;

/** Without this set-up, the chip allows no power above 0 dBm. */
@Component
public final class AcmeDriver implements ChipDriver {
  public static final int HIGHEST_POWER = 10;

  /** The virtual radio's, which is set aside for tests. */
  private static final int COMPANY = 0xFFFF;

  @Override
  public boolean recognises(Chip.Identity identity) {
    return identity.company() == COMPANY;
  }

  @Override
  public void setUp(Chip chip) throws InterruptedException {
    chip.send(AcmeChip.VENDOR_GROUP | AcmeChip.CALIBRATE, new byte[] {HIGHEST_POWER});
  }
}
