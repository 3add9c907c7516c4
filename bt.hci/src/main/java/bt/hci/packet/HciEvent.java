package bt.hci.packet;

import bt.api.io.ByteReader;
import org.jspecify.annotations.Nullable;

/** An event from the controller (7.7). */
public sealed interface HciEvent
    permits ControllerEvent, ConnectionEvent, DiscoveryEvent, SecurityEvent, LeEvent {
  /** What the events about one link have in common. */
  interface OfLink {
    int handle();
  }

  /**
   * Reads a whole event packet.
   *
   * @return null for an event that the host has no use for
   */
  static @Nullable HciEvent parse(byte[] packet) {
    ByteReader header = ByteReader.littleEndian(packet);
    int code = header.u8();
    ByteReader in = header.slice(header.u8());
    HciEvent event = ControllerEvent.read(code, in);
    event = event != null ? event : ConnectionEvent.read(code, in);
    event = event != null ? event : LeEvent.read(code, in);
    event = event != null ? event : SecurityEvent.read(code, in);
    return event != null ? event : DiscoveryEvent.read(code, in);
  }

  /** A connection handle, without the reserved bits above it. */
  static int readHandle(ByteReader in) {
    return in.u16() & 0x0FFF;
  }
}
