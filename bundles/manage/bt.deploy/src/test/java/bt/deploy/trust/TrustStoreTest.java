package bt.deploy.trust;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrustStoreTest {
  private static Signer issuer;
  private static Signer vendor;

  @TempDir Path home;
  private TrustStore store;

  @BeforeAll
  static void makeKeys(@TempDir Path folder) throws Exception {
    Keys keys = new Keys(folder);
    issuer = keys.make("issuer");
    vendor = keys.make("vendor", "-signer", "issuer");
  }

  @BeforeEach
  void open() {
    store = new TrustStore(home);
  }

  private static String pem(Signer signer) {
    return "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
        .formatted(Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(signer.encoded()));
  }

  private Path file(byte[] bytes) throws IOException {
    return Files.write(Files.createTempFile(home, "certificate", ""), bytes);
  }

  @Test
  void aCertificateIsReadHoweverItWasSaved() throws Exception {
    String pem = pem(vendor);
    for (byte[] saved :
        List.of(
            vendor.encoded(),
            Base64.getEncoder().encode(vendor.encoded()),
            pem.getBytes(UTF_8),
            ("\uFEFF" + pem.replace("\n", "\r\n")).getBytes(UTF_8),
            pem.getBytes(UTF_16),
            pem.replace("\n", " ").getBytes(UTF_8),
            ("friendlyName: Müller\n" + pem + "\n\nend").getBytes(ISO_8859_1),
            (pem(issuer) + pem).getBytes(UTF_8),
            CertificateFactory.getInstance("X.509")
                .generateCertPath(List.of(vendor.certificate(), issuer.certificate()))
                .getEncoded("PKCS7"))) {
      assertThat(CertificateFile.read(file(saved))).containsExactly(vendor);
    }
  }

  @Test
  void oneBadFileAddsNothing() throws IOException {
    Path good = file(vendor.encoded());
    for (String bad : List.of("", "hello", pem(issuer) + pem(vendor).substring(0, 200))) {
      Path other = file(bad.getBytes(UTF_8));
      assertThatThrownBy(() -> store.add(List.of(good, other)))
          .hasMessageContaining("no whole X.509 certificate");
    }
    assertThat(store.read()).isEmpty();
  }

  @Test
  void signersAreAddedOnceAndRemovedByNameOrFingerprint() throws IOException {
    List<Path> files = List.of(file(vendor.encoded()), file(issuer.encoded()));
    String asKeytoolShowsIt =
        HexFormat.ofDelimiter(":")
            .withUpperCase()
            .formatHex(HexFormat.of().parseHex(vendor.fingerprint()));
    for (String name :
        List.of(
            "Vendor",
            "CN=vendor, O=Example",
            asKeytoolShowsIt,
            vendor.fingerprint().substring(0, 8))) {
      store.add(files);
      assertThat(store.remove(name)).isEqualTo(vendor);
      assertThat(store.read()).containsExactly(issuer);
    }
    assertThatThrownBy(() -> store.remove("")).hasMessageStartingWith("no trusted signer");
    assertThat(Files.getPosixFilePermissions(home.resolve("trust/signers")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void aStoreThatCannotBeReadIsNeitherEmptyNorOverwritten() throws IOException {
    List<Path> files = List.of(file(vendor.encoded()));
    store.add(files);
    for (String bad :
        List.of("", "format 2\n", "format 1\n", "format 1\nMIIB\nend\n", "format 1\n\nend\n")) {
      Path record = Files.writeString(home.resolve("trust/signers"), bad);
      assertThatThrownBy(store::read).hasMessageContaining("signers");
      assertThatThrownBy(() -> store.add(files)).isInstanceOf(IOException.class);
      assertThat(Files.readString(record)).isEqualTo(bad);
    }
  }

  @Test
  void twoCommandsAtOnceBothCount() throws Exception {
    List<FutureTask<List<String>>> commands = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      List<Path> files = List.of(file((i % 2 == 0 ? vendor : issuer).encoded()));
      commands.add(new FutureTask<>(() -> new TrustStore(home).add(files)));
    }
    commands.forEach(command -> new Thread(command).start());
    for (FutureTask<List<String>> command : commands) {
      assertThat(command.get()).hasSize(1);
    }
    assertThat(store.read()).containsExactlyInAnyOrder(vendor, issuer);
  }
}
