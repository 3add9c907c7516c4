package bt.core.device;

import bt.api.adapter.ScanMode;
import bt.hci.packet.Baseband;
import bt.hci.packet.HciCommand;
import bt.hci.packet.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** How this device looks to other Classic devices. */
public record LocalProperties(String name, int deviceClass, List<UUID> uuids, ScanMode scanMode) {
  /**
   * The commands that bring a controller to these properties. The scan mode comes last, so that
   * nobody sees a device that is half set up.
   *
   * @param written what the controller has, or null after a reset
   */
  public List<HciCommand<Status>> commandsFrom(
      @Nullable LocalProperties written, ControllerInfo controller) {
    List<HciCommand<Status>> commands = new ArrayList<>();
    if (written == null || !name.equals(written.name)) {
      commands.add(Baseband.writeLocalName(name));
    }
    if (written == null || deviceClass != written.deviceClass) {
      commands.add(Baseband.writeClassOfDevice(deviceClass));
    }
    if (controller.has(ControllerInfo.Feature.EXTENDED_INQUIRY)
        && (written == null || !name.equals(written.name) || !uuids.equals(written.uuids))) {
      commands.add(Baseband.writeExtendedInquiryResponse(InquiryData.encode(name, uuids)));
    }
    if (written == null || scanMode != written.scanMode) {
      commands.add(
          Baseband.writeScanEnable(scanMode == ScanMode.DISCOVERABLE, scanMode != ScanMode.NONE));
    }
    return commands;
  }
}
