package bt.core.le;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanReport;
import bt.core.device.RemoteDevice;
import bt.core.link.Controller;
import bt.core.runtime.Recent;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LeEvent;
import bt.hci.packet.LeEvent.Heard;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the scan hears: put together, resolved, and remembered for a bounded number of devices. */
final class ScanReports {
  static final int LIMIT = 1024;

  /** How many advertisers may join the list of devices at once, and then one each interval. */
  static final int LISTING_BURST = 256;

  static final Duration LISTING_INTERVAL = Duration.ofMillis(100);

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

  /**
   * @param listed whether the list of devices has had its name, if it has one
   */
  private record Latest(Report report, boolean listed) {}

  private final Controller controller;
  private final AddressResolver resolver;
  private final Consumer<Report> listener;
  private final Map<Address, Latest> latest = new Recent<>(LIMIT);
  private final ReportReassembly fragments = new ReportReassembly();

  /** When the whole burst may be used again. */
  private long restedAt;

  ScanReports(Controller controller, AddressResolver resolver, Consumer<Report> listener) {
    this.controller = controller;
    this.resolver = resolver;
    this.listener = listener;
    this.restedAt = controller.stack().nanos();
    controller.on(LeEvent.LeAdvertisingReport.class, event -> event.reports().forEach(this::heard));
  }

  Optional<Report> latest(Address device) {
    return Optional.ofNullable(latest.get(device)).map(Latest::report);
  }

  /** What was begun will not be finished, and must not become the start of the next data. */
  void scanStopped() {
    fragments.clear();
  }

  private void heard(Heard packet) {
    byte[] whole = fragments.add(packet);
    if (whole == null) {
      return;
    }
    LeAddress identity = resolver.resolve(packet.from());
    Latest before = latest.get(identity.address());
    Report report = merge(identity, packet, AdvertisingData.parse(whole), before);
    boolean listed =
        (before != null
                && before.listed()
                && before.report().advertisement().equals(report.advertisement())
                && before.report().scanResponse().equals(report.scanResponse()))
            || list(report);
    latest.put(identity.address(), new Latest(report, listed));
    controller.devices().find(report.address()).ifPresent(RemoteDevice::noteSeen);
    listener.accept(report);
  }

  private Report merge(
      LeAddress identity, Heard packet, AdvertisingData data, @Nullable Latest before) {
    AdvertisingData advertisement =
        before == null ? AdvertisingData.EMPTY : before.report().advertisement();
    AdvertisingData response =
        before == null ? AdvertisingData.EMPTY : before.report().scanResponse();
    return new Report(
        identity,
        packet.from(),
        controller.stack().nanos(),
        packet.rssi(),
        (packet.scanResponse() && before != null)
            ? before.report().isConnectable()
            : packet.connectable(),
        packet.scanResponse() ? advertisement : data,
        packet.scanResponse() ? data : response);
  }

  /**
   * Only devices with a name join the list of devices: a user can then call them by it. That costs
   * many times what a report does, and pushes another device out, so a crowd has to wait.
   *
   * @return false if it must be tried again
   */
  private boolean list(Report report) {
    boolean known = controller.devices().find(report.address()).isPresent();
    long owed = Math.max(0, restedAt - report.heardAt()) + LISTING_INTERVAL.toNanos();
    if (!known && owed > LISTING_BURST * LISTING_INTERVAL.toNanos()) {
      return false;
    }
    Optional<String> name = report.data().name();
    if (name.isPresent()) {
      restedAt = known ? restedAt : report.heardAt() + owed;
      remember(report, name.get());
    }
    return true;
  }

  private void remember(Report report, String name) {
    RemoteDevice device = controller.device(report.address());
    // Anyone can advertise under a bonded device's address.
    if (!device.hasKeys()) {
      device.setLeAddressType(report.identity().random());
      if (device.snapshot().name().isEmpty()
          || !device.snapshot().bearers().contains(Bearer.CLASSIC)) {
        device.setName(name);
      }
    }
  }
}
