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
record Features(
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

  static Features request(IoCapability io, int requirements, int maxKeySize, int keys) {
    return new Features(CAPABILITIES.indexOf(io), 0, requirements, maxKeySize, keys, keys);
  }

  /** Throws {@link PairingFailure} if the key size is out of range. */
  static Features read(byte[] body) {
    ByteReader in = ByteReader.littleEndian(body);
    Features read = new Features(in.u8(), in.u8(), in.u8(), in.u8(), in.u8(), in.u8());
    if (read.maxKeySize < MIN_KEY_SIZE) {
      throw Refusal.ENCRYPTION_KEY_SIZE.because(
          "the device offers an encryption key of only " + read.maxKeySize + " bytes");
    }
    if (read.maxKeySize > Toolbox.KEY_SIZE) {
      throw Refusal.INVALID_PARAMETERS.because(
          "the device offers an encryption key of "
              + read.maxKeySize
              + " bytes, and 16 is the most");
    }
    return read;
  }

  /** These features as the response to a request, with no key that it did not name. */
  Features answering(Features request) {
    return new Features(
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
      throw Refusal.INVALID_PARAMETERS.because("the device has the unknown IO capability " + io);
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
