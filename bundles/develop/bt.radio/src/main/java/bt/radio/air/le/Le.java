package bt.radio.air.le;

import bt.radio.air.chip.Chip;
import bt.radio.air.link.Links;

/** Puts a controller's LE side together. */
public final class Le {
  private Le() {}

  public static void addTo(Chip chip, Links all) {
    Links.Of<LeEnd> links = all.of(LeEnd.class);
    LowEnergy le = new LowEnergy(chip, links);
    le.add(new Advertiser(le));
    le.add(new Scanner(le));
    le.add(new Initiator(le));
    new DirectTest(chip, le);
    ConnectionUpdate.addCommands(links);
    LeEncryption.addCommands(chip, links);
  }
}
