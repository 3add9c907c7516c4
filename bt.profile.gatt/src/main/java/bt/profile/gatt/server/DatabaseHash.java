package bt.profile.gatt.server;

import bt.api.Uuids;
import bt.api.io.ByteWriter;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Collection;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The Database Hash (Core 5.4, Vol 3, Part G, 7.3.1): AES-CMAC (RFC 4493) under a key of zeros. */
final class DatabaseHash {
  private static final int SIZE = 16;

  private static final BigInteger POLYNOMIAL = BigInteger.valueOf(0x87).setBit(128);

  private DatabaseHash() {}

  /** Takes the attributes in the order of their handles. Gives the least significant byte first. */
  static byte[] of(Collection<LocalAttribute> attributes) {
    ByteWriter message = ByteWriter.littleEndian();
    for (LocalAttribute attribute : attributes) {
      int type = Uuids.shortForm(attribute.type()).orElse(0);
      if ((type >= 0x2800 && type <= 0x2803) || (type >= 0x2900 && type <= 0x2905)) {
        message.u16(attribute.handle()).u16(type).bytes(attribute.declared());
      }
    }
    ByteBuffer mac = ByteBuffer.wrap(cmac(message.toArray()));
    return ByteWriter.littleEndian().u64(mac.getLong(8)).u64(mac.getLong(0)).toArray();
  }

  private static byte[] cmac(byte[] message) {
    BigInteger subkey = doubled(new BigInteger(1, lastCipherBlock(new byte[SIZE])));
    byte[] padded = message.clone();
    if (message.length == 0 || message.length % SIZE != 0) {
      padded = Arrays.copyOf(message, (message.length / SIZE + 1) * SIZE);
      padded[message.length] = (byte) 0x80;
      subkey = doubled(subkey);
    }
    for (int i = 0; i < SIZE; i++) {
      padded[padded.length - 1 - i] ^= subkey.shiftRight(Byte.SIZE * i).byteValue();
    }
    return lastCipherBlock(padded);
  }

  private static BigInteger doubled(BigInteger block) {
    return block.testBit(127) ? block.shiftLeft(1).xor(POLYNOMIAL) : block.shiftLeft(1);
  }

  private static byte[] lastCipherBlock(byte[] blocks) {
    try {
      Cipher aes = Cipher.getInstance("AES/CBC/NoPadding");
      byte[] zeros = new byte[SIZE];
      aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(zeros, "AES"), new IvParameterSpec(zeros));
      return Arrays.copyOfRange(aes.doFinal(blocks), blocks.length - SIZE, blocks.length);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no AES", e);
    }
  }
}
