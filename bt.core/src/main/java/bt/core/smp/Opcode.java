package bt.core.smp;

import bt.api.io.ByteWriter;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The commands (3.3), each with the size of what follows its code. */
enum Opcode {
  PAIRING_REQUEST(0x01, 6),
  PAIRING_RESPONSE(0x02, 6),
  PAIRING_CONFIRM(0x03, 16),
  PAIRING_RANDOM(0x04, 16),
  PAIRING_FAILED(0x05, 1),
  ENCRYPTION_INFORMATION(0x06, 16),
  CENTRAL_IDENTIFICATION(0x07, 10),
  IDENTITY_INFORMATION(0x08, 16),
  IDENTITY_ADDRESS_INFORMATION(0x09, 7),
  SIGNING_INFORMATION(0x0A, 16),
  SECURITY_REQUEST(0x0B, 1),
  PAIRING_PUBLIC_KEY(0x0C, 64),
  PAIRING_DHKEY_CHECK(0x0D, 16),
  KEYPRESS_NOTIFICATION(0x0E, 1);

  private final int value;
  final int size;

  Opcode(int value, int size) {
    this.value = value;
    this.size = size;
  }

  static Optional<Opcode> of(int value) {
    return Stream.of(values()).filter(code -> code.value == value).findAny();
  }

  byte[] packet(byte[] body) {
    return ByteWriter.littleEndian().u8(value).bytes(body).toArray();
  }

  /** Whether a peer may rightly send it while we still wait for our user or for P-256. */
  boolean mayComeEarly() {
    return this == PAIRING_CONFIRM || this == PAIRING_DHKEY_CHECK;
  }

  boolean distributesKey() {
    return value >= ENCRYPTION_INFORMATION.value && value <= SIGNING_INFORMATION.value;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
