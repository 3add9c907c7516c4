package bt.core.smp;

import java.util.Optional;
import java.util.stream.Stream;

/** The reasons of Pairing Failed (3.5.5). */
enum FailureReason {
  PASSKEY_ENTRY_FAILED(0x01, "passkey entry failed or was cancelled"),
  OOB_NOT_AVAILABLE(0x02, "it needs out-of-band data"),
  AUTHENTICATION_REQUIREMENTS(0x03, "its authentication requirements cannot be met"),
  CONFIRM_VALUE_FAILED(0x04, "the confirm value is wrong, as after a wrong passkey"),
  PAIRING_NOT_SUPPORTED(0x05, "pairing is not supported or not allowed now"),
  ENCRYPTION_KEY_SIZE(0x06, "the encryption key is too short"),
  COMMAND_NOT_SUPPORTED(0x07, "command not supported"),
  UNSPECIFIED(0x08, "no reason given"),
  REPEATED_ATTEMPTS(0x09, "repeated attempts; wait and try again"),
  INVALID_PARAMETERS(0x0A, "invalid parameters"),
  DHKEY_CHECK_FAILED(0x0B, "the DHKey check failed"),
  NUMERIC_COMPARISON_FAILED(0x0C, "the numbers were not confirmed"),
  CLASSIC_PAIRING_IN_PROGRESS(0x0D, "a Classic pairing is in progress"),
  DERIVATION_NOT_ALLOWED(0x0E, "cross-transport key derivation is not allowed"),
  KEY_REJECTED(0x0F, "a distributed key was rejected"),
  BUSY(0x10, "it is busy; try again");

  private final int code;
  private final String words;

  FailureReason(int code, String words) {
    this.code = code;
    this.words = words;
  }

  /** What a peer's Pairing Failed means. */
  static PairingFailure byPeer(int code) {
    Optional<FailureReason> known = Stream.of(values()).filter(each -> each.code == code).findAny();
    return new PairingFailure(
        known.orElse(UNSPECIFIED),
        true,
        "the device refused the pairing: %s (0x%02X)"
            .formatted(known.map(each -> each.words).orElse("unknown reason"), code));
  }

  /** A refusal of ours. */
  PairingFailure because(String message) {
    return new PairingFailure(this, false, message);
  }

  /** Throws a refusal of ours unless all is well. */
  void unless(boolean well, String message) {
    if (!well) {
      throw because(message);
    }
  }

  byte[] packet() {
    return Opcode.PAIRING_FAILED.packet(new byte[] {(byte) code});
  }

  /** Whether it can be the outcome of guessing. */
  boolean isFailedProof() {
    return this == CONFIRM_VALUE_FAILED
        || this == DHKEY_CHECK_FAILED
        || this == NUMERIC_COMPARISON_FAILED;
  }
}
