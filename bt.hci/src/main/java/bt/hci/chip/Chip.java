package bt.hci.chip;

import bt.api.Address;
import bt.api.Settings;
import bt.hci.transport.Uart;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** A controller, lent to its driver. Good only within the call that it is passed to. */
@ProviderType
public interface Chip {
  /** What Read Local Version Information gave (Core 5.4, Vol 4, Part E, 7.4.1). */
  @ProviderType
  interface Identity {
    int hciVersion();

    int hciSubversion();

    int lmpVersion();

    /** The maker's company identifier. */
    int company();

    int lmpSubversion();
  }

  Identity identity();

  /** The adapter's settings. */
  Settings settings();

  /**
   * Sends any command, and waits for its answer.
   *
   * @return what follows the status in its Command Complete
   * @throws bt.api.BluetoothException if the controller gives an error code, or no answer in 5 s
   */
  byte[] send(int opcode, byte[] parameters) throws InterruptedException;

  /** Gives the chip time, by the adapter's clock. */
  void pause(Duration time) throws InterruptedException;

  /**
   * The serial line to the chip. Without one, as on {@code linux:hciN}, another driver may have
   * loaded its firmware already.
   */
  Optional<Uart> uart();

  /**
   * An address to give to a chip that has none of its own. It is random and locally administered,
   * and the adapter stores it, so that it is the same each time.
   */
  Address spareAddress() throws IOException, InterruptedException;

  /**
   * Names the static address that the chip was made with. It is the adapter's if the controller has
   * no public one, and if it is a valid one (Core 5.4, Vol 6, Part B, 1.3.2.1).
   */
  void useStaticAddress(Address address);
}
