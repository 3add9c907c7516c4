package bt.hci.packet;

import bt.api.io.ByteReader;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Events about the controller itself. */
public sealed interface ControllerEvent extends HciEvent {
  /** 7.7.14. */
  record CommandComplete(int credits, int opcode, byte[] returned) implements ControllerEvent {}

  /** 7.7.15. */
  record CommandStatus(Status status, int credits, int opcode) implements ControllerEvent {}

  /** 7.7.16. */
  record HardwareError(int code) implements ControllerEvent {}

  /** 7.7.19: the count for each handle. */
  record NumberOfCompletedPackets(Map<Integer, Integer> counts) implements ControllerEvent {}

  /** Event code 0xFF (5.4.4). */
  record Vendor(byte[] parameters) implements ControllerEvent {}

  static @Nullable ControllerEvent read(int code, ByteReader in) {
    return switch (code) {
      case 0x0E -> new CommandComplete(in.u8(), in.u16(), in.rest());
      case 0x0F -> new CommandStatus(Status.read(in), in.u8(), in.u16());
      case 0x10 -> new HardwareError(in.u8());
      case 0x13 -> readCompletedPackets(in);
      case 0xFF -> new Vendor(in.rest());
      default -> null;
    };
  }

  private static ControllerEvent readCompletedPackets(ByteReader in) {
    Map<Integer, Integer> counts = new HashMap<>();
    for (int left = in.u8(); left > 0; left--) {
      counts.merge(HciEvent.readHandle(in), in.u16(), Integer::sum);
    }
    return new NumberOfCompletedPackets(counts);
  }
}
