package bt.hci.packet;

import static bt.hci.packet.HciEvent.readHandle;

import bt.api.io.ByteReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The subevents of LE Meta (7.7.65). */
public sealed interface LeEvent extends HciEvent {
  /** One packet that a scan heard. Extended data can come in several, all but the last partial. */
  record Heard(
      LeAddress from,
      boolean connectable,
      boolean scanResponse,
      boolean partial,
      int setId,
      OptionalInt rssi,
      byte[] data) {}

  /** 7.7.65.1, and the enhanced form, 7.7.65.10. */
  record LeConnectionComplete(
      Status status, int handle, boolean central, LeAddress peer, LeTiming timing)
      implements LeEvent {}

  /** 7.7.65.2, and the extended form, 7.7.65.13. */
  record LeAdvertisingReport(List<Heard> reports) implements LeEvent {}

  /** 7.7.65.3. */
  record LeConnectionUpdateComplete(Status status, int handle, LeTiming timing)
      implements LeEvent, OfLink {}

  /** 7.7.65.5. */
  record LeLongTermKeyRequest(int handle, long random, int diversifier)
      implements LeEvent, OfLink {}

  /** 7.7.65.6. */
  record LeRemoteConnectionParameterRequest(int handle, LeTiming timing) implements LeEvent {}

  /** 7.7.65.7. */
  record LeDataLengthChange(int handle, int txOctets) implements LeEvent, OfLink {}

  /** 7.7.65.12. */
  record LePhyUpdateComplete(Status status, int handle, int txPhy) implements LeEvent, OfLink {}

  /** 7.7.65.18. */
  record LeAdvertisingSetTerminated(Status status, int set) implements LeEvent {}

  static @Nullable LeEvent read(int code, ByteReader in) {
    if (code != 0x3E) {
      return null;
    }
    return switch (in.u8()) {
      case 0x01 -> readConnection(in, 0);
      case 0x02 -> readReports(in, LeEvent::readLegacyReport);
      case 0x03 ->
          new LeConnectionUpdateComplete(Status.read(in), readHandle(in), LeTiming.readSettled(in));
      case 0x05 -> new LeLongTermKeyRequest(readHandle(in), in.u64(), in.u16());
      case 0x06 -> new LeRemoteConnectionParameterRequest(readHandle(in), LeTiming.read(in));
      case 0x07 -> new LeDataLengthChange(readHandle(in), in.u16());
      case 0x0A -> readConnection(in, 12);
      case 0x0C -> new LePhyUpdateComplete(Status.read(in), readHandle(in), in.u8());
      case 0x0D -> readReports(in, LeEvent::readExtendedReport);
      case 0x12 -> new LeAdvertisingSetTerminated(Status.read(in), in.u8());
      default -> null;
    };
  }

  private static LeEvent readConnection(ByteReader in, int privateAddressBytes) {
    Status status = Status.read(in);
    int handle = readHandle(in);
    boolean central = in.u8() == 0;
    LeAddress peer = LeAddress.read(in);
    in.skip(privateAddressBytes);
    return new LeConnectionComplete(status, handle, central, peer, LeTiming.readSettled(in));
  }

  private static LeEvent readReports(ByteReader in, Function<ByteReader, Optional<Heard>> report) {
    List<Heard> reports = new ArrayList<>();
    for (int left = in.u8(); left > 0; left--) {
      report.apply(in).ifPresent(reports::add);
    }
    return new LeAdvertisingReport(reports);
  }

  private static Optional<Heard> readLegacyReport(ByteReader in) {
    int type = in.u8();
    LeAddress from = LeAddress.read(in);
    byte[] data = in.bytes(in.u8());
    // ADV_IND and ADV_DIRECT_IND are 0 and 1, SCAN_RSP is 4, and the rest are reserved.
    Heard heard = new Heard(from, type <= 1, type == 4, false, 0xFF, readRssi(in), data);
    return type <= 4 ? Optional.of(heard) : Optional.empty();
  }

  private static Optional<Heard> readExtendedReport(ByteReader in) {
    int type = in.u16();
    int addressType = in.u8();
    LeAddress from = LeAddress.of(addressType, in.address());
    in.skip(2); // The PHYs.
    int setId = in.u8();
    in.skip(1); // Transmit power.
    OptionalInt rssi = readRssi(in);
    in.skip(9); // The periodic interval and the direct address.
    Heard heard =
        new Heard(
            from,
            (type & 0x01) != 0,
            (type & 0x08) != 0,
            (type >> 5 & 0b11) == 1,
            setId,
            rssi,
            in.bytes(in.u8()));
    // Anonymous advertisers have no address, and would all be taken for one device.
    return addressType == 0xFF ? Optional.empty() : Optional.of(heard);
  }

  private static OptionalInt readRssi(ByteReader in) {
    int rssi = in.s8();
    return rssi == 127 ? OptionalInt.empty() : OptionalInt.of(rssi);
  }
}
