package bt.hci.packet;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Events of Classic inquiry and name discovery. */
public sealed interface DiscoveryEvent extends HciEvent {
  /** One device's answer to an inquiry. */
  record Response(
      Address address,
      int pageScanMode,
      int deviceClass,
      int clockOffset,
      OptionalInt rssi,
      byte[] extended) {}

  /** 7.7.1. */
  record InquiryComplete(Status status) implements DiscoveryEvent {}

  /** 7.7.2, with RSSI 7.7.33, or extended 7.7.38. */
  record InquiryResult(List<Response> responses) implements DiscoveryEvent {}

  /** 7.7.7. */
  record RemoteNameRequestComplete(Status status, Address address, String name)
      implements DiscoveryEvent {}

  static @Nullable DiscoveryEvent read(int code, ByteReader in) {
    return switch (code) {
      case 0x01 -> new InquiryComplete(Status.read(in));
      case 0x02 -> readResult(in, false, false);
      case 0x07 ->
          new RemoteNameRequestComplete(Status.read(in), in.address(), Text.fromUtf8(in.rest()));
      case 0x22 -> readResult(in, true, false);
      case 0x2F -> readResult(in, true, true);
      default -> null;
    };
  }

  private static InquiryResult readResult(ByteReader in, boolean withRssi, boolean extended) {
    List<Response> responses = new ArrayList<>();
    int count = in.u8();
    // Some old controllers keep the second reserved byte beside the RSSI, making 15 for each
    // device.
    int reserved = !withRssi || (!extended && in.remaining() == 15 * count) ? 2 : 1;
    for (int left = count; left > 0; left--) {
      Address address = in.address();
      int pageScanMode = in.u8();
      in.skip(reserved);
      responses.add(
          new Response(
              address,
              pageScanMode,
              in.u24(),
              in.u16(),
              withRssi ? OptionalInt.of(in.s8()) : OptionalInt.empty(),
              extended ? in.rest() : new byte[0]));
    }
    return new InquiryResult(responses);
  }
}
