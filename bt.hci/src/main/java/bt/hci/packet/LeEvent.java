package bt.hci.packet;

import static bt.hci.packet.HciEvent.readHandle;

import bt.api.Address;
import bt.api.io.ByteReader;
import org.jspecify.annotations.Nullable;

/** The subevents of LE Meta (7.7.65). */
public sealed interface LeEvent extends HciEvent {
  /** 7.7.65.1. */
  record LeConnectionComplete(
      Status status, int handle, boolean central, int addressType, Address address)
      implements LeEvent {}

  static @Nullable LeEvent read(int code, ByteReader in) {
    if (code != 0x3E) {
      return null;
    }
    return switch (in.u8()) {
      case 0x01 ->
          new LeConnectionComplete(
              Status.read(in), readHandle(in), in.u8() == 0, in.u8(), in.address());
      default -> null;
    };
  }
}
