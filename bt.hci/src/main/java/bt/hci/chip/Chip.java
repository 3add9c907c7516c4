package bt.hci.chip;

import bt.api.Settings;
import org.osgi.annotation.versioning.ProviderType;

/** A controller that is being set up. Good only within {@link ChipDriver#setUp}. */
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
}
