package bt.deploy.trust;

import bt.deploy.store.Digests;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.HexFormat;

/** Someone who signs jars. */
public record Signer(X509Certificate certificate) {
  public String subject() {
    return certificate.getSubjectX500Principal().toString();
  }

  /** The certificate's SHA-256, in lower-case hex. */
  public String fingerprint() {
    return HexFormat.of().formatHex(Digests.sha256().digest(encoded()));
  }

  /**
   * The key alone counts: a renewed certificate is the same signer, and a device may have no clock.
   */
  boolean hasKeyOf(Signer other) {
    return Arrays.equals(
        certificate.getPublicKey().getEncoded(), other.certificate.getPublicKey().getEncoded());
  }

  byte[] encoded() {
    try {
      return certificate.getEncoded();
    } catch (CertificateEncodingException e) {
      throw new IllegalStateException("a certificate that was read cannot be written", e);
    }
  }

  @Override
  public String toString() {
    return subject() + " (" + fingerprint().substring(0, 16) + ")";
  }
}
