package bt.core.smp;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.interfaces.ECPublicKey;
import java.security.spec.ECFieldFp;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.ECPublicKeySpec;
import java.security.spec.EllipticCurve;
import java.util.Arrays;
import javax.crypto.KeyAgreement;

/** A P-256 key pair, for one pairing (2.3.5.6.1). Its work is too slow for the stack thread. */
final class EcdhKey {
  private static final int COORDINATE_SIZE = 32;

  /** Of the key pair that the specification publishes for sniffers. */
  private static final BigInteger DEBUG_X =
      new BigInteger("20b003d2f297be2c5e2c83a7e9f9a5b9eff49111acf4fddbcc0301480e359de6", 16);

  private final PrivateKey secret;
  private final ECPublicKey shown;

  EcdhKey(KeyPair pair) {
    secret = pair.getPrivate();
    shown = (ECPublicKey) pair.getPublic();
  }

  static EcdhKey generate() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(new ECGenParameterSpec("secp256r1"));
    return new EcdhKey(generator.generateKeyPair());
  }

  /** The X coordinate of a public key. */
  static byte[] x(byte[] publicKey) {
    return Arrays.copyOf(publicKey, COORDINATE_SIZE);
  }

  /** X and then Y, as Pairing Public Key carries them. */
  byte[] publicKey() {
    return ByteWriter.littleEndian()
        .bytes(encode(shown.getW().getAffineX()))
        .bytes(encode(shown.getW().getAffineY()))
        .toArray();
  }

  /** The DHKey. Throws {@link PairingFailure} if the peer's key is not fit for use. */
  byte[] agree(byte[] peerKey) throws GeneralSecurityException {
    ByteReader in = ByteReader.littleEndian(peerKey);
    ECPoint point = new ECPoint(decode(in), decode(in));
    if (!isOnCurve(point)) {
      throw FailureReason.DHKEY_CHECK_FAILED.because("the device's public key is not on the curve");
    }
    // X alone, as the confirm values use no more: the mirrored point would do for a reflection.
    if (point.getAffineX().equals(shown.getW().getAffineX())) {
      throw FailureReason.DHKEY_CHECK_FAILED.because("the device sent our own public key back");
    }
    if (point.getAffineX().equals(DEBUG_X)) {
      throw FailureReason.INVALID_PARAMETERS.because(
          "the device is in debug mode, in which anyone can read its key");
    }
    KeyAgreement agreement = KeyAgreement.getInstance("ECDH");
    agreement.init(secret);
    agreement.doPhase(
        KeyFactory.getInstance("EC").generatePublic(new ECPublicKeySpec(point, shown.getParams())),
        true);
    return Toolbox.reversed(agreement.generateSecret());
  }

  private boolean isOnCurve(ECPoint point) {
    EllipticCurve curve = shown.getParams().getCurve();
    BigInteger p = ((ECFieldFp) curve.getField()).getP();
    BigInteger x = point.getAffineX();
    BigInteger y = point.getAffineY();
    BigInteger right = x.pow(3).add(curve.getA().multiply(x)).add(curve.getB());
    return x.max(y).compareTo(p) < 0 && y.pow(2).mod(p).equals(right.mod(p));
  }

  private static byte[] encode(BigInteger coordinate) {
    return Arrays.copyOf(Toolbox.reversed(coordinate.toByteArray()), COORDINATE_SIZE);
  }

  private static BigInteger decode(ByteReader in) {
    return new BigInteger(1, Toolbox.reversed(in.bytes(COORDINATE_SIZE)));
  }
}
