package bt.core.smp;

import static bt.core.device.PairingQuestions.CAPABILITIES;

import bt.api.adapter.PairingAgent.IoCapability;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/**
 * The body of a Pairing Request or Response (3.5.1), with its bits as they were on the air, since
 * the confirm values cover them.
 *
 * @param centralKeys what the initiator distributes
 * @param peripheralKeys what the responder distributes
 */
record PairingFeatures(
    int io, int outOfBand, int requirements, int maxKeySize, int centralKeys, int peripheralKeys) {
  static final int BONDING = 0x01;
  static final int MITM = 0x04;
  static final int SECURE_CONNECTIONS = 0x08;
  static final int CT2 = 0x20;

  static final int ENC_KEY = 0x01;
  static final int ID_KEY = 0x02;
  static final int SIGN_KEY = 0x04;
  static final int LINK_KEY = 0x08;

  private static final int MIN_KEY_SIZE = 7;

  static PairingFeatures request(IoCapability io, int requirements, int maxKeySize, int keys) {
    return new PairingFeatures(CAPABILITIES.indexOf(io), 0, requirements, maxKeySize, keys, keys);
  }

  /** Throws {@link PairingFailure} if the key size is out of range. */
  static PairingFeatures read(byte[] body) {
    ByteReader in = ByteReader.littleEndian(body);
    PairingFeatures read =
        new PairingFeatures(in.u8(), in.u8(), in.u8(), in.u8(), in.u8(), in.u8());
    if (read.maxKeySize < MIN_KEY_SIZE) {
      throw FailureReason.ENCRYPTION_KEY_SIZE.because(
          "the device offers an encryption key of only " + read.maxKeySize + " bytes");
    }
    if (read.maxKeySize > Toolbox.KEY_SIZE) {
      throw FailureReason.INVALID_PARAMETERS.because(
          "the device offers an encryption key of "
              + read.maxKeySize
              + " bytes, and 16 is the most");
    }
    return read;
  }

  /** These features as the response to a request, with no key that it did not name. */
  PairingFeatures answering(PairingFeatures request) {
    return new PairingFeatures(
        io,
        outOfBand,
        requirements & (request.requirements | MITM),
        maxKeySize,
        centralKeys & request.centralKeys,
        peripheralKeys & request.peripheralKeys);
  }

  boolean has(int requirement) {
    return (requirements & requirement) != 0;
  }

  /** Throws {@link PairingFailure} for a reserved code. */
  IoCapability capability() {
    if (io >= CAPABILITIES.size()) {
      throw FailureReason.INVALID_PARAMETERS.because(
          "the device has the unknown IO capability " + io);
    }
    return CAPABILITIES.get(io);
  }

  byte[] body() {
    return ByteWriter.littleEndian()
        .bytes(ioCap())
        .u8(maxKeySize)
        .u8(centralKeys)
        .u8(peripheralKeys)
        .toArray();
  }

  /** The part that f6 covers. */
  byte[] ioCap() {
    return ByteWriter.littleEndian().u8(io).u8(outOfBand).u8(requirements).toArray();
  }
}
