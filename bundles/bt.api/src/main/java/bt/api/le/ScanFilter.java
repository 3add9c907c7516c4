package bt.api.le;

import bt.api.Address;
import java.util.UUID;
import java.util.function.Predicate;

/** Which reports a listener wants. Immutable; a report must meet every condition that was added. */
public final class ScanFilter {
  /** Passes everything. */
  public static final ScanFilter ANY = new ScanFilter(report -> true);

  private final Predicate<ScanReport> test;

  private ScanFilter(Predicate<ScanReport> test) {
    this.test = test;
  }

  /** The report's {@link ScanReport#address address} is this one. */
  public ScanFilter withAddress(Address address) {
    return and(report -> report.address().equals(address));
  }

  /** The service is listed, or has service data. */
  public ScanFilter withService(UUID service) {
    return and(
        report ->
            report.data().services().contains(service)
                || report.data().serviceData().containsKey(service));
  }

  /** In any letter case. */
  public ScanFilter withNamePrefix(String prefix) {
    return and(
        report ->
            report
                .data()
                .name()
                .filter(name -> name.regionMatches(true, 0, prefix, 0, prefix.length()))
                .isPresent());
  }

  /** There is manufacturer data with this company identifier. */
  public ScanFilter withManufacturer(int company) {
    return and(report -> report.data().manufacturerData().containsKey(company));
  }

  /** A report without a signal strength passes. */
  public ScanFilter withMinRssi(int dbm) {
    return and(report -> report.rssi().orElse(dbm) >= dbm);
  }

  /** Passes what either filter passes. */
  public ScanFilter or(ScanFilter other) {
    return new ScanFilter(test.or(other.test));
  }

  public boolean matches(ScanReport report) {
    return test.test(report);
  }

  private ScanFilter and(Predicate<ScanReport> condition) {
    return new ScanFilter(test.and(condition));
  }
}
