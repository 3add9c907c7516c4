package bt.console.command.discovery;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Uuids;
import bt.api.adapter.Adapter;
import bt.api.adapter.Device;
import bt.api.adapter.Sighting;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanReport;
import bt.console.command.Fields;
import bt.console.command.HexText;
import bt.console.command.Reports;
import bt.console.command.UuidText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;

/**
 * A device that a scan found on either radio.
 *
 * @param known what the adapter knows of it, which may be nothing on LE
 * @param advert what it sent, on LE
 */
record ScanResult(
    Address address, OptionalInt rssi, Optional<Device> known, Optional<ScanReport> advert) {
  static ScanResult of(Sighting sighting) {
    Device device = sighting.device();
    return new ScanResult(device.address(), sighting.rssi(), Optional.of(device), Optional.empty());
  }

  static ScanResult of(Adapter adapter, ScanReport report) {
    return new ScanResult(
        report.address(), report.rssi(), adapter.device(report.address()), Optional.of(report));
  }

  Bearer bearer() {
    return advert.isPresent() ? Bearer.LE : Bearer.CLASSIC;
  }

  Optional<String> name() {
    return data().flatMap(AdvertisingData::name).or(() -> known.flatMap(Device::name));
  }

  /** Those that it lists or has data for. */
  Set<UUID> services() {
    if (advert.isEmpty()) {
      return new TreeSet<>(known.map(Device::uuids).orElse(Set.of()));
    }
    Set<UUID> services = new TreeSet<>(advert.get().data().services());
    services.addAll(advert.get().data().serviceData().keySet());
    return services;
  }

  String strength() {
    return rssi.isPresent() ? rssi.getAsInt() + " dBm" : "";
  }

  /** Its services and data, for people. */
  String summary() {
    Map<UUID, byte[]> serviceData = data().map(AdvertisingData::serviceData).orElse(Map.of());
    List<String> parts = new ArrayList<>();
    for (UUID service : services()) {
      byte[] value = serviceData.get(service);
      parts.add(
          Uuids.name(service).orElse(UuidText.brief(service))
              + (value == null ? "" : "=" + HexText.of(value)));
    }
    manufacturerData().forEach((company, value) -> parts.add("company " + company + "=" + value));
    return String.join(", ", parts);
  }

  /** Whether the two differ in no more than the signal's strength. */
  boolean saysTheSameAs(ScanResult other) {
    return data().equals(other.data())
        && advert
            .map(ScanReport::isConnectable)
            .equals(other.advert.map(ScanReport::isConnectable));
  }

  Fields report() {
    Fields report =
        Reports.device(address, known)
            .with("name", name())
            .with("uuids", Reports.sorted(services()))
            .with("rssi", rssi)
            .with("bearer", bearer());
    if (advert.isEmpty()) {
      return report;
    }
    ScanReport heard = advert.get();
    AdvertisingData data = heard.data();
    Map<String, String> serviceData = new LinkedHashMap<>();
    data.serviceData()
        .forEach((uuid, value) -> serviceData.put(uuid.toString(), HexText.of(value)));
    return report
        .with("address_type", heard.addressType())
        .with("connectable", heard.isConnectable())
        .with("flags", data.flags())
        .with("tx_power", data.txPower())
        .with("appearance", data.appearance())
        .with("service_data", serviceData)
        .with("manufacturer_data", manufacturerData())
        .with("advertisement", HexText.of(heard.advertisement().bytes()))
        .with("scan_response", HexText.of(heard.scanResponse().bytes()));
  }

  private Map<String, String> manufacturerData() {
    Map<String, String> values = new LinkedHashMap<>();
    data()
        .map(AdvertisingData::manufacturerData)
        .orElse(Map.of())
        .forEach((company, value) -> values.put("0x%04x".formatted(company), HexText.of(value)));
    return values;
  }

  private Optional<AdvertisingData> data() {
    return advert.map(ScanReport::data);
  }
}
