package bt.hci.packet;

import static bt.hci.packet.HciEvent.readHandle;

import bt.api.Address;
import bt.api.io.ByteReader;
import org.jspecify.annotations.Nullable;

/** Events that make and end links. */
public sealed interface ConnectionEvent extends HciEvent {
  /** 7.7.3. */
  record ConnectionComplete(
      Status status, int handle, Address address, boolean acl, boolean encrypted)
      implements ConnectionEvent, OfLink {}

  /** 7.7.4. */
  record ConnectionRequest(Address address, int deviceClass, boolean acl)
      implements ConnectionEvent {}

  /** 7.7.5. */
  record DisconnectionComplete(Status status, int handle, Status reason)
      implements ConnectionEvent {}

  /** 7.7.18. */
  record RoleChange(Status status, Address address, boolean central) implements ConnectionEvent {}

  /** 7.7.20. */
  record ModeChange(Status status, int handle, boolean sniff) implements ConnectionEvent {}

  static @Nullable ConnectionEvent read(int code, ByteReader in) {
    return switch (code) {
      case 0x03 ->
          new ConnectionComplete(
              Status.read(in), readHandle(in), in.address(), in.u8() == 1, in.u8() != 0);
      case 0x04 -> new ConnectionRequest(in.address(), in.u24(), in.u8() == 1);
      case 0x05 -> new DisconnectionComplete(Status.read(in), readHandle(in), Status.read(in));
      case 0x12 -> new RoleChange(Status.read(in), in.address(), in.u8() == 0);
      case 0x14 -> new ModeChange(Status.read(in), readHandle(in), in.u8() == 2);
      default -> null;
    };
  }
}
