package bt.deploy.trust;

import bt.api.io.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;

/** Certificates as people save them: DER, PEM or bare Base64, single or as PKCS #7. */
final class CertificateFile {
  private static final int MAX_KIB = 1024;
  private static final Pattern PEM =
      Pattern.compile(
          "-----BEGIN\\h+(?:(?:X509\\h+)?CERTIFICATE|PKCS7)-----([^-]*)(?:-----END|\\z)");

  private CertificateFile() {}

  /** The signers in a file. The issuers that come with them in a chain are left out. */
  static List<Signer> read(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw unfit(file, Files.exists(file) ? "it is not a file" : "there is no such file");
    }
    if (Files.size(file) > MAX_KIB * 1024L) {
      throw unfit(file, "it is larger than " + MAX_KIB + " KiB, so it is no certificate");
    }
    List<Signer> all = new ArrayList<>();
    try {
      for (byte[] block : blocks(Files.readAllBytes(file))) {
        all.addAll(parse(block));
      }
    } catch (CertificateException | IllegalArgumentException e) {
      all.clear();
    }
    List<Signer> signers =
        all.stream().filter(each -> all.stream().noneMatch(other -> issued(each, other))).toList();
    if (signers.isEmpty()) {
      throw unfit(
          file,
          "it holds no whole X.509 certificate in PEM or DER; 'keytool -exportcert -rfc' writes one");
    }
    return signers;
  }

  static List<Signer> parse(byte[] der) throws CertificateException {
    return CertificateFactory.getInstance("X.509")
        .generateCertificates(new ByteArrayInputStream(der))
        .stream()
        .map(certificate -> new Signer((X509Certificate) certificate))
        .toList();
  }

  private static List<byte[]> blocks(byte[] bytes) {
    // A SEQUENCE whose length takes bytes of its own, which no text begins with.
    if (bytes.length > 1 && bytes[0] == 0x30 && bytes[1] < 0) {
      return List.of(bytes);
    }
    String text = text(bytes);
    List<String> armoured = PEM.matcher(text).results().map(block -> block.group(1)).toList();
    return (armoured.isEmpty() ? List.of(text) : armoured)
        .stream().map(Base64.getMimeDecoder()::decode).toList();
  }

  private static String text(byte[] bytes) {
    try {
      return Text.fromFile(bytes);
    } catch (CharacterCodingException e) {
      // Only the remarks around a certificate can be in a code page.
      return new String(bytes, StandardCharsets.ISO_8859_1);
    }
  }

  private static boolean issued(Signer issuer, Signer other) {
    var name = issuer.certificate().getSubjectX500Principal();
    return name.equals(other.certificate().getIssuerX500Principal())
        && !name.equals(other.certificate().getSubjectX500Principal());
  }

  private static IOException unfit(Path file, String why) {
    return new IOException("cannot trust " + file + ": " + why);
  }
}
