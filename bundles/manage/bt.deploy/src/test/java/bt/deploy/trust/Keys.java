package bt.deploy.trust;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipFile;
import jdk.security.jarsigner.JarSigner;

/** Key pairs that keytool makes for a test. */
final class Keys {
  private static final String PASSWORD = "secret";

  private final Path file;

  Keys(Path folder) {
    file = folder.resolve("keys");
  }

  Signer make(String alias, String... options) throws IOException, GeneralSecurityException {
    List<String> line = new ArrayList<>();
    line.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    line.addAll(List.of("-genkeypair", "-keystore", file.toString(), "-storepass", PASSWORD));
    line.addAll(List.of("-keyalg", "EC", "-alias", alias, "-dname", "CN=" + alias + ", O=Example"));
    line.addAll(List.of(options));
    Process keytool = new ProcessBuilder(line).redirectErrorStream(true).start();
    String said = new String(keytool.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(keytool.onExit().join().exitValue()).as(said).isZero();
    return new Signer((X509Certificate) entry(alias).getCertificate());
  }

  Path sign(Path jar, String alias) throws IOException, GeneralSecurityException {
    Path signed = Files.createTempFile(file.getParent(), "signed", ".jar");
    try (ZipFile in = new ZipFile(jar.toFile());
        OutputStream out = Files.newOutputStream(signed)) {
      new JarSigner.Builder(entry(alias)).signerName(alias).build().sign(in, out);
    }
    return signed;
  }

  private KeyStore.PrivateKeyEntry entry(String alias)
      throws IOException, GeneralSecurityException {
    return (KeyStore.PrivateKeyEntry)
        KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray())
            .getEntry(alias, new KeyStore.PasswordProtection(PASSWORD.toCharArray()));
  }
}
