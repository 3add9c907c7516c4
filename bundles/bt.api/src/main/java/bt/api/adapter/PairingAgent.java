package bt.api.adapter;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to put pairing questions to a user; the highest ranked is asked. It is asked only
 * about pairings that we began or that arrive while the pairing window is open. A future that
 * fails, or takes more than 30 s, refuses the pairing.
 *
 * <p>Without an agent the adapter has no input and no output, and answers a PIN request with the
 * {@code pairing.pin} setting.
 */
@ConsumerType
public interface PairingAgent {
  /** What the user can see and type. With the peer's, it decides which question is asked. */
  enum IoCapability {
    DISPLAY_ONLY,
    DISPLAY_YES_NO,
    KEYBOARD_ONLY,
    NO_INPUT_NO_OUTPUT,
    KEYBOARD_DISPLAY
  }

  /** Asked as a pairing begins. Override the questions that this answer allows. */
  IoCapability ioCapability();

  /** Just Works: may a device that asked to pair do so? */
  default CompletableFuture<Boolean> authorize(Device device) {
    return completedFuture(true);
  }

  /** Numeric comparison: does the device show these six digits? */
  default CompletableFuture<Boolean> confirm(Device device, int passkey) {
    return completedFuture(false);
  }

  /** Passkey entry: show six digits for the user to type on the device. */
  default void display(Device device, int passkey) {}

  /** Passkey entry: the six digits that the device shows, or empty to refuse. */
  default CompletableFuture<OptionalInt> requestPasskey(Device device) {
    return completedFuture(OptionalInt.empty());
  }

  /** Legacy pairing: a PIN of 1 to 16 bytes in UTF-8, or empty to refuse. */
  default CompletableFuture<Optional<String>> requestPin(Device device) {
    return completedFuture(Optional.empty());
  }

  /** The pairing is over: take down any question. */
  default void finished(Device device, boolean paired) {}
}
