package bt.core.smp;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.core.le.Aes;
import bt.hci.packet.LeAddress;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import javax.crypto.Cipher;

/**
 * The cryptographic functions (2.2), under the specification's names. Every value is least
 * significant byte first, as SMP and HCI carry it.
 */
final class Toolbox {
  static final int KEY_SIZE = 16;

  private static final byte[] F5_SALT =
      reversed(HexFormat.of().parseHex("6c888391aaf5a53860370bdb5a6083be"));

  private Toolbox() {}

  /** 2.2.1. */
  static byte[] e(byte[] key, byte[] block) {
    return reversed(Aes.withKey(key).update(reversed(block)));
  }

  /** 2.2.3: the legacy confirm value. The request and the response are whole packets. */
  static byte[] c1(
      byte[] k,
      byte[] r,
      byte[] request,
      byte[] response,
      LeAddress central,
      LeAddress peripheral) {
    ByteWriter p1 = ByteWriter.littleEndian().u8(central.type()).u8(peripheral.type());
    ByteWriter p2 = ByteWriter.littleEndian().address(peripheral.address());
    byte[] inner = e(k, xor(r, p1.bytes(request).bytes(response).toArray()));
    return e(k, xor(inner, p2.address(central.address()).zeros(4).toArray()));
  }

  /** 2.2.4: the legacy short-term key. */
  static byte[] s1(byte[] k, byte[] r1, byte[] r2) {
    return e(k, ByteWriter.littleEndian().bytes(r2, 0, 8).bytes(r1, 0, 8).toArray());
  }

  /** 2.2.5: AES-CMAC (RFC 4493) of the parts, the most significant of which comes first. */
  static byte[] cmac(byte[] key, byte[]... parts) {
    ByteWriter message = ByteWriter.bigEndian();
    for (byte[] part : parts) {
      message.bytes(reversed(part));
    }
    Cipher aes = Aes.withKey(key);
    byte[] subkey = doubled(aes.update(new byte[KEY_SIZE]));
    if (message.size() == 0 || message.size() % KEY_SIZE != 0) {
      message.u8(0x80).zeros(Math.floorMod(-message.size(), KEY_SIZE));
      subkey = doubled(subkey);
    }
    ByteReader blocks = ByteReader.bigEndian(message.toArray());
    byte[] state = new byte[KEY_SIZE];
    while (blocks.hasRemaining()) {
      byte[] input = xor(state, blocks.bytes(KEY_SIZE));
      state = aes.update(blocks.hasRemaining() ? input : xor(input, subkey));
    }
    return reversed(state);
  }

  /** 2.2.6: the confirm value of Secure Connections. */
  static byte[] f4(byte[] u, byte[] v, byte[] x, int z) {
    return cmac(x, u, v, new byte[] {(byte) z});
  }

  /** What f5 makes. */
  record Keys(byte[] macKey, byte[] longTermKey) {}

  /** 2.2.7. */
  static Keys f5(byte[] w, byte[] n1, byte[] n2, LeAddress a1, LeAddress a2) {
    byte[] t = cmac(F5_SALT, w);
    byte[] bits = ByteWriter.littleEndian().u16(256).toArray();
    return new Keys(
        cmac(t, new byte[] {0}, keyId("btle"), n1, n2, typed(a1), typed(a2), bits),
        cmac(t, new byte[] {1}, keyId("btle"), n1, n2, typed(a1), typed(a2), bits));
  }

  /** 2.2.8: the DHKey check. */
  static byte[] f6(
      byte[] w, byte[] n1, byte[] n2, byte[] r, byte[] ioCap, LeAddress a1, LeAddress a2) {
    return cmac(w, n1, n2, r, ioCap, typed(a1), typed(a2));
  }

  /** 2.2.9: 32 bits, whose last six decimal digits the users compare. */
  static long g2(byte[] u, byte[] v, byte[] x, byte[] y) {
    return ByteReader.littleEndian(cmac(x, u, v, y)).u32();
  }

  /** 2.2.10. */
  static byte[] h6(byte[] w, String keyId) {
    return cmac(w, keyId(keyId));
  }

  /** 2.2.11. */
  static byte[] h7(byte[] salt, byte[] w) {
    return cmac(salt, w);
  }

  /** 2.4.2.4. */
  static byte[] linkKeyFrom(byte[] longTermKey, boolean ct2) {
    return h6(intermediate(longTermKey, "tmp1", ct2), "lebr");
  }

  /** 2.4.2.5. */
  static byte[] longTermKeyFrom(byte[] linkKey, boolean ct2) {
    return h6(intermediate(linkKey, "tmp2", ct2), "brle");
  }

  /** 2.3.4: the key with all but its least significant bytes zeroed. */
  static byte[] masked(byte[] key, int size) {
    return Arrays.copyOf(Arrays.copyOf(key, size), KEY_SIZE);
  }

  /** A passkey as a 128-bit value. */
  static byte[] widened(int passkey) {
    return ByteWriter.littleEndian().u32(passkey).zeros(12).toArray();
  }

  static byte[] reversed(byte[] bytes) {
    byte[] result = new byte[bytes.length];
    for (int i = 0; i < bytes.length; i++) {
      result[i] = bytes[bytes.length - 1 - i];
    }
    return result;
  }

  private static byte[] intermediate(byte[] key, String keyId, boolean ct2) {
    return ct2 ? h7(Arrays.copyOf(keyId(keyId), KEY_SIZE), key) : h6(key, keyId);
  }

  private static byte[] keyId(String letters) {
    return reversed(letters.getBytes(StandardCharsets.US_ASCII));
  }

  private static byte[] typed(LeAddress address) {
    return ByteWriter.littleEndian().address(address.address()).u8(address.type()).toArray();
  }

  private static byte[] xor(byte[] a, byte[] b) {
    byte[] result = new byte[KEY_SIZE];
    for (int i = 0; i < KEY_SIZE; i++) {
      result[i] = (byte) (a[i] ^ b[i]);
    }
    return result;
  }

  /** CMAC's subkey step, most significant byte first, with no branch on the secret. */
  private static byte[] doubled(byte[] block) {
    ByteReader in = ByteReader.bigEndian(block);
    long high = in.u64();
    long low = in.u64();
    return ByteWriter.bigEndian()
        .u64((high << 1) | (low >>> 63))
        .u64((low << 1) ^ ((high >> 63) & 0x87))
        .toArray();
  }
}
