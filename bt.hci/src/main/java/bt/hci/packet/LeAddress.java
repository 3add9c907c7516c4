package bt.hci.packet;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.le.ScanReport;

/** An LE address with its type. */
public record LeAddress(Address address, boolean random) {
  /** Reads the type, then the address. */
  static LeAddress read(ByteReader in) {
    return of(in.u8(), in.address());
  }

  /** Identity types count as what they resolve to. */
  static LeAddress of(int type, Address address) {
    return new LeAddress(address, (type & 1) != 0);
  }

  /** The type as HCI and SMP spell it. */
  public int type() {
    return random ? 1 : 0;
  }

  /** Core 5.4, Vol 6, Part B, 1.3.2: the two top bits tell random addresses apart. */
  public ScanReport.AddressType kind() {
    if (!random) {
      return ScanReport.AddressType.PUBLIC;
    }
    return switch ((int) (address.bits() >>> 46)) {
      case 0b11 -> ScanReport.AddressType.STATIC;
      case 0b01 -> ScanReport.AddressType.RESOLVABLE;
      default -> ScanReport.AddressType.NON_RESOLVABLE;
    };
  }
}
