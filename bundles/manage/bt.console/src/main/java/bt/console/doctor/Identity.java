package bt.console.doctor;

import bt.console.command.Fields;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a controller has said of itself, and the chip driver that took it. */
record Identity(
    String address, int hciVersion, int company, List<String> radios, Optional<String> driver) {
  /** The Core Specification's versions by their assigned number. */
  private static final List<String> VERSIONS =
      List.of(
          "1.0b", "1.1", "1.2", "2.0", "2.1", "3.0", "4.0", "4.1", "4.2", "5.0", "5.1", "5.2",
          "5.3", "5.4", "6.0");

  /** Reads the part of an adapter's dump that is there while it has a controller. */
  static Optional<Identity> in(Map<?, ?> dump) {
    if (dump.get("controller") instanceof Map<?, ?> controller
        && controller.get("hciVersion") instanceof Number version
        && controller.get("company") instanceof Number company
        && controller.get("radios") instanceof List<?> radios) {
      return Optional.of(
          new Identity(
              String.valueOf(controller.get("address")),
              version.intValue(),
              company.intValue(),
              radios.stream().map(String::valueOf).toList(),
              Optional.ofNullable(controller.get("driver")).map(String::valueOf)));
    }
    return Optional.empty();
  }

  String describe() {
    return "%s, %s, company 0x%04X, %s, %s"
        .formatted(
            address,
            hciVersion < VERSIONS.size()
                ? "Bluetooth " + VERSIONS.get(hciVersion)
                : "HCI version " + hciVersion,
            company,
            String.join(" and ", radios).replace("CLASSIC", "Classic")
                + (radios.size() == 1 ? " only" : ""),
            driver.map("chip driver "::concat).orElse("no chip driver"));
  }

  Fields report() {
    return new Fields()
        .with("address", address)
        .with("hci_version", hciVersion)
        .with("company", company)
        .with("radios", radios)
        .with("driver", driver);
  }
}
