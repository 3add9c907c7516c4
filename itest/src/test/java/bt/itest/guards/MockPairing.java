package bt.itest.guards;

import static bt.itest.guards.Spelling.onAir;
import static bt.itest.guards.Spelling.reversed;
import static bt.itest.guards.Spelling.zeros;
import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Hex;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.interfaces.ECPublicKey;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.ECPublicKeySpec;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The central's steps in LE Secure Connections pairing without a passkey (Core 5.4, Vol 3, Part H,
 * 2.3.5.6). It checks nothing that protects only itself. Values are most significant byte first,
 * and reversed for the air.
 */
final class MockPairing {
  // A Pairing Request's IO capability, out-of-band flag and requirements, all with bonding.
  static final String JUST_WORKS = "03 00 09";
  static final String COMPARES = "01 00 0d";

  private static final String NONCE = "5a".repeat(16);
  private static final String F5_SALT = "6c888391aaf5a53860370bdb5a6083be";
  private static final String F5_KEY_ID = "62746c65";

  final MockChannel smp;

  private final MockPeer peer;
  private final KeyPair keys;
  private String request;
  private String dhKeyCheck;
  private String longTermKey;

  MockPairing(MockPeer peer, MockLink link) throws GeneralSecurityException {
    this.peer = peer;
    smp = link.channel(MockLink.SMP);
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(new ECGenParameterSpec("secp256r1"));
    keys = generator.generateKeyPair();
  }

  /** Pairs and encrypts, and gives the key. The rest of the Pairing Request follows its code. */
  String pair(String features) throws GeneralSecurityException {
    begin(features);
    return finish();
  }

  /** Gives the Pairing Response. */
  String begin(String features) {
    request = Hex.of(Hex.bytes(features));
    String response = smp.ask("01" + request);
    assertThat(response).startsWith("02");
    return response;
  }

  /** As Pairing Public Key carries it. */
  String publicKey() {
    ECPoint point = ((ECPublicKey) keys.getPublic()).getW();
    return coordinate(point.getAffineX()) + coordinate(point.getAffineY());
  }

  static String coordinate(BigInteger value) {
    return reversed("%064x".formatted(value));
  }

  static BigInteger coordinate(String onAir) {
    return new BigInteger(reversed(onAir), 16);
  }

  /** Goes on until the DHKey check is due. */
  void tradeKeysAndNonces() throws GeneralSecurityException {
    String secret = agree(smp.ask("0c" + publicKey()).substring(2));
    assertThat(smp.next()).as("Pairing Confirm").startsWith("03");
    String nonces = NONCE + reversed(smp.ask("04" + NONCE).substring(2));
    String addresses =
        peer.addressType + reversed(onAir(peer.address)) + "00" + reversed(onAir(peer.target));
    String f5Key = cmac(F5_SALT, secret);
    String f5Message = F5_KEY_ID + nonces + addresses + "0100";
    String ioCap = reversed(request.substring(0, 6));
    dhKeyCheck = cmac(cmac(f5Key, "00" + f5Message), nonces + zeros(16) + ioCap + addresses);
    int size = Hex.bytes(request)[3];
    longTermKey = reversed(cmac(f5Key, "01" + f5Message)).substring(0, 2 * size) + zeros(16 - size);
  }

  /** Goes on until the link is encrypted, and gives the key. */
  String finish() throws GeneralSecurityException {
    tradeKeysAndNonces();
    assertThat(smp.ask("0d" + reversed(dhKeyCheck))).as("Pairing DHKey Check").startsWith("0d");
    assertThat(peer.encryptLe(longTermKey)).isZero();
    return longTermKey;
  }

  private String agree(String peerKey) throws GeneralSecurityException {
    ECPoint point =
        new ECPoint(coordinate(peerKey.substring(0, 64)), coordinate(peerKey.substring(64)));
    ECPublicKeySpec spec = new ECPublicKeySpec(point, ((ECPublicKey) keys.getPublic()).getParams());
    KeyAgreement agreement = KeyAgreement.getInstance("ECDH");
    agreement.init(keys.getPrivate());
    agreement.doPhase(KeyFactory.getInstance("EC").generatePublic(spec), true);
    return Hex.of(agreement.generateSecret());
  }

  /** AES-CMAC (RFC 4493), as the last block of a CBC encryption. */
  private static String cmac(String key, String message) throws GeneralSecurityException {
    Cipher cbc = Cipher.getInstance("AES/CBC/NoPadding");
    cbc.init(
        Cipher.ENCRYPT_MODE,
        new SecretKeySpec(Hex.bytes(key), "AES"),
        new IvParameterSpec(new byte[16]));
    BigInteger subkey = doubled(new BigInteger(1, cbc.doFinal(new byte[16])));
    int missing = Math.floorMod(-message.length() / 2, 16);
    String padded = missing == 0 ? message : message + "80" + zeros(missing - 1);
    int last = padded.length() - 32;
    BigInteger masked =
        new BigInteger(padded.substring(last), 16).xor(missing == 0 ? subkey : doubled(subkey));
    String blocks = padded.substring(0, last) + "%032x".formatted(masked);
    return Hex.of(cbc.doFinal(Hex.bytes(blocks))).substring(last);
  }

  private static BigInteger doubled(BigInteger block) {
    BigInteger shifted = block.shiftLeft(1);
    return shifted.testBit(128) ? shifted.clearBit(128).xor(BigInteger.valueOf(0x87)) : shifted;
  }
}
