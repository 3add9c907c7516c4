package bt.core.le;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.io.ByteWriter;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanReport;
import bt.core.device.RemoteDevice;
import bt.core.link.Controller;
import bt.core.runtime.Recent;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LeEvent;
import bt.hci.packet.LeEvent.Heard;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** What the scan hears: put together, resolved, and remembered for a bounded number of devices. */
final class Sightings {
  static final int LIMIT = 1024;
  private static final int PARTIAL_LIMIT = 16;

  /** The most that an extended advertisement holds. */
  private static final int DATA_LIMIT = 1650;

  /** A report, with where and when it was heard. */
  record Report(
      LeAddress identity,
      LeAddress onAir,
      long heardAt,
      OptionalInt rssi,
      boolean isConnectable,
      AdvertisingData advertisement,
      AdvertisingData scanResponse)
      implements ScanReport {
    @Override
    public Address address() {
      return identity.address();
    }

    @Override
    public AddressType addressType() {
      return identity.kind();
    }
  }

  private record Source(LeAddress address, int setId, boolean scanResponse) {}

  private final Controller controller;
  private final Resolver resolver;
  private final Consumer<Report> listener;
  private final Map<Address, Report> latest = new Recent<>(LIMIT);
  private final Map<Source, ByteWriter> partial = new Recent<>(PARTIAL_LIMIT);

  Sightings(Controller controller, Resolver resolver, Consumer<Report> listener) {
    this.controller = controller;
    this.resolver = resolver;
    this.listener = listener;
    controller
        .hci()
        .on(LeEvent.LeAdvertisingReport.class, event -> event.reports().forEach(this::heard));
  }

  Optional<Report> latest(Address device) {
    return Optional.ofNullable(latest.get(device));
  }

  private void heard(Heard packet) {
    Source source = new Source(packet.from(), packet.setId(), packet.scanResponse());
    ByteWriter begun = partial.remove(source);
    if (packet.partial() || begun != null) {
      ByteWriter data = begun != null ? begun : ByteWriter.littleEndian();
      data.bytes(packet.data(), 0, Math.min(packet.data().length, DATA_LIMIT - data.size()));
      if (packet.partial()) {
        partial.put(source, data);
      } else {
        report(packet, data.toArray());
      }
    } else {
      report(packet, packet.data());
    }
  }

  private void report(Heard packet, byte[] bytes) {
    LeAddress identity = resolver.resolve(packet.from());
    AdvertisingData data = AdvertisingData.parse(bytes);
    Report before = latest.get(identity.address());
    AdvertisingData advertisement =
        !packet.scanResponse()
            ? data
            : before != null ? before.advertisement() : AdvertisingData.EMPTY;
    AdvertisingData scanResponse =
        packet.scanResponse()
            ? data
            : before != null ? before.scanResponse() : AdvertisingData.EMPTY;
    boolean connectable =
        (packet.scanResponse() && before != null) ? before.isConnectable() : packet.connectable();
    Report report =
        new Report(
            identity,
            packet.from(),
            controller.stack().nanos(),
            packet.rssi(),
            connectable,
            advertisement,
            scanResponse);
    latest.put(identity.address(), report);
    if (before == null
        || !before.advertisement().equals(advertisement)
        || !before.scanResponse().equals(scanResponse)) {
      data.name().ifPresent(name -> remember(report, name));
    }
    controller.devices().find(report.address()).ifPresent(RemoteDevice::noteSeen);
    listener.accept(report);
  }

  /** Only devices with a name join the list of devices: a user can then call them by it. */
  private void remember(Report report, String name) {
    RemoteDevice device = controller.devices().get(report.address());
    // Anyone can advertise under a bonded device's address.
    if (device.snapshot().bonds().isEmpty()) {
      device.setLeAddressType(report.identity().random());
      if (device.snapshot().name().isEmpty()
          || !device.snapshot().bearers().contains(Bearer.CLASSIC)) {
        device.setName(name);
      }
    }
  }
}
