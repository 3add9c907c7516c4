package bt.console.command;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Uuids;
import bt.api.adapter.Adapter;
import bt.api.adapter.Device;
import bt.api.adapter.Sighting;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanReport;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A device that a scan found on either radio.
 *
 * @param known what the adapter knows of it, which may be nothing on LE
 * @param advert what it sent, on LE
 */
record Found(
    Address address, OptionalInt rssi, Optional<Device> known, Optional<ScanReport> advert) {
  static Found of(Sighting sighting) {
    Device device = sighting.device();
    return new Found(device.address(), sighting.rssi(), Optional.of(device), Optional.empty());
  }

  static Found of(Adapter adapter, ScanReport report) {
    return new Found(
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
    Set<UUID> services = new TreeSet<>();
    data()
        .ifPresentOrElse(
            data -> {
              services.addAll(data.services());
              services.addAll(data.serviceData().keySet());
            },
            () -> known.ifPresent(device -> services.addAll(device.uuids())));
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
  boolean saysTheSameAs(Found other) {
    return data().equals(other.data())
        && advert
            .map(ScanReport::isConnectable)
            .equals(other.advert.map(ScanReport::isConnectable));
  }

  /** Programs depend on these names. */
  Map<String, @Nullable Object> report() {
    Map<String, @Nullable Object> report =
        known.isPresent() ? Reports.device(known.get()) : Reports.stranger(address);
    report.put("name", name().orElse(null));
    report.put("uuids", Reports.sorted(services()));
    report.put("rssi", orNull(rssi));
    report.put("bearer", bearer().name());
    advert.ifPresent(heard -> addAdvert(report, heard));
    return report;
  }

  private void addAdvert(Map<String, @Nullable Object> report, ScanReport heard) {
    AdvertisingData data = heard.data();
    Map<String, String> serviceData = new LinkedHashMap<>();
    data.serviceData()
        .forEach((uuid, value) -> serviceData.put(uuid.toString(), HexText.of(value)));
    report.put("address_type", heard.addressType().name());
    report.put("connectable", heard.isConnectable());
    report.put("flags", orNull(data.flags()));
    report.put("tx_power", orNull(data.txPower()));
    report.put("appearance", orNull(data.appearance()));
    report.put("service_data", serviceData);
    report.put("manufacturer_data", manufacturerData());
    report.put("advertisement", HexText.of(heard.advertisement().bytes()));
    report.put("scan_response", HexText.of(heard.scanResponse().bytes()));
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

  private static @Nullable Integer orNull(OptionalInt number) {
    return number.isPresent() ? number.getAsInt() : null;
  }
}
