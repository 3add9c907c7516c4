package bt.itest.chip;

import bt.api.Address;
import bt.api.io.ByteReader;
import java.util.Optional;
import java.util.function.IntSupplier;

/** Zephyr's HCI firmware on an nRF52, for a controller with the option {@code no-address}. */
public final class ZephyrChip extends SimulatedChip {
  private final Optional<Address> address;

  /** Without an address, it was built without vendor commands. */
  public ZephyrChip(Optional<Address> address) {
    this.address = address;
  }

  @Override
  protected boolean hears(IntSupplier hostBaud) {
    return hostBaud.getAsInt() == 1_000_000;
  }

  @Override
  protected Optional<byte[]> answer(int opcode, ByteReader parameters) {
    return switch (opcode) {
      case READ_VERSION -> Optional.of(version(0, 0x05F1, 0xFFFF));
      case 0xFC02 -> address.map(any -> success().u16(0x0107).zeros(62).toArray());
      case 0xFC09 -> address.map(own -> success().u8(1).address(own).zeros(16).toArray());
      default -> Optional.empty();
    };
  }
}
