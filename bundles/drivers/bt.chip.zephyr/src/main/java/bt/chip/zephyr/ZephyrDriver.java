package bt.chip.zephyr;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.io.ByteReader;
import bt.hci.chip.Chip;
import bt.hci.chip.ChipDriver;
import java.util.BitSet;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/**
 * Zephyr's controller and Nordic's SoftDevice Controller. They have no public address, and give the
 * static one from the factory by a vendor command (Zephyr's {@code hci_vs.h}).
 */
@Component
public final class ZephyrDriver implements ChipDriver {
  private static final int NORDIC = 0x0059;
  private static final int LINUX_FOUNDATION = 0x05F1;

  private static final int READ_SUPPORTED_COMMANDS = 0xFC02;
  private static final int READ_STATIC_ADDRESSES = 0xFC09;
  private static final int READ_STATIC_ADDRESSES_BIT = 8;

  @Override
  public boolean recognises(Chip.Identity identity) {
    // BlueZ's emulator is the Linux Foundation's too, but its subversion is 0, and Zephyr's 0xFFFF.
    return identity.company() == NORDIC
        || (identity.company() == LINUX_FOUNDATION && identity.lmpSubversion() != 0);
  }

  @Override
  public void setUp(Chip chip) throws InterruptedException {
    try {
      if (BitSet.valueOf(chip.send(READ_SUPPORTED_COMMANDS, new byte[0]))
          .get(READ_STATIC_ADDRESSES_BIT)) {
        readAddress(chip).ifPresent(chip::useStaticAddress);
      }
    } catch (BluetoothException e) {
      // Firmware can be built without vendor commands; the adapter then makes an address.
      if (e.reason() != BluetoothException.Reason.UNSUPPORTED) {
        throw e.during("read the controller's static address");
      }
    }
  }

  /** The answer is a count, then each address with an identity root. */
  private static Optional<Address> readAddress(Chip chip) throws InterruptedException {
    ByteReader in = ByteReader.littleEndian(chip.send(READ_STATIC_ADDRESSES, new byte[0]));
    return in.remaining() > 6 && in.u8() > 0 ? Optional.of(in.address()) : Optional.empty();
  }
}
