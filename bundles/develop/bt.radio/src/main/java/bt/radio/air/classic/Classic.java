package bt.radio.air.classic;

import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Opcode;
import bt.radio.air.link.Links;

/** Puts a controller's Classic side together. */
public final class Classic {
  private Classic() {}

  public static void addTo(Chip chip, Links all) {
    Links.Of<ClassicEnd> links = all.of(ClassicEnd.class);
    LocalDevice device = new LocalDevice(chip);
    EventFilters filters = new EventFilters();
    chip.on(Opcode.SET_EVENT_FILTER, filters::set);
    new Inquiry(chip, filters);
    Pager pager = new Pager(chip);
    new Connector(chip, links, pager, filters);
    new RemoteInformation(chip, links, pager).addCommands();
    new ClassicSecurity.Commands(chip, links).add();
    chip.identity()
        .addExtendedFeatures(
            () -> device.isConnectable() || pager.isBusy() || !links.all().isEmpty());
  }
}
