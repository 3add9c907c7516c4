package bt.deploy.trust;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Verifies a signed jar. The JDK checks each entry's digest as it is read, but minds neither an
 * entry that has none, nor one that has gone, nor what passes for a signature file.
 */
final class Signatures {
  private static final Pattern OWN_FILE =
      Pattern.compile("(?i)META-INF/(MANIFEST\\.MF|[^/]*\\.(SF|RSA|DSA|EC))");
  private static final String MANIFEST_DIGEST = "-DIGEST-MANIFEST";

  private final JarFile jar;
  private final List<JarEntry> entries;

  private Signatures(JarFile jar) {
    this.jar = jar;
    entries = Collections.list(jar.entries());
  }

  /** Whether an entry is the manifest, a signature file or a signature block. */
  static boolean isPartOfOne(String name) {
    return OWN_FILE.matcher(name).matches();
  }

  static void check(Path file, List<Signer> trusted) throws IOException {
    Set<Signer> signers;
    try (JarFile jar = new JarFile(file.toFile(), true)) {
      signers = new Signatures(jar).signers();
    } catch (SecurityException e) {
      throw tampered(String.valueOf(e.getMessage()));
    }
    if (trusted.isEmpty()
        || signers.stream().anyMatch(one -> trusted.stream().anyMatch(one::hasKeyOf))) {
      return;
    }
    throw new IOException(
        signers.isEmpty()
            ? "it is not signed, and this home takes only what a trusted signer has signed; see 'bt trust list'"
            : "its signer %s is not trusted; see 'bt trust'".formatted(signers.iterator().next()));
  }

  /** Those who signed all of the jar, which are none if it is not signed. */
  private Set<Signer> signers() throws IOException {
    Manifest manifest = jar.getManifest();
    if (named("SF").isEmpty() && named("RSA|DSA|EC").isEmpty()) {
      return Set.of();
    }
    JarEntry manifestEntry = named("MF").get(0);
    Set<Signer> signers = signersOf(manifestEntry);
    if (signers.isEmpty()) {
      throw new IOException(
          "its signature is damaged, or uses an algorithm that Java no longer accepts; sign it again");
    }
    for (JarEntry entry : entries) {
      boolean exempt =
          isPartOfOne(entry.getName()) || (entry.isDirectory() && entry.getSize() == 0);
      if (!exempt && !signersOf(entry).containsAll(signers)) {
        throw tampered("its entry " + entry.getName() + " is not signed");
      }
    }
    checkNothingIsMissing(manifest);
    checkSignatureFiles(signers.size(), bytesOf(manifestEntry));
    return signers;
  }

  private void checkNothingIsMissing(Manifest manifest) throws IOException {
    Set<String> present = entries.stream().map(JarEntry::getName).collect(Collectors.toSet());
    for (Map.Entry<String, Attributes> section : manifest.getEntries().entrySet()) {
      if (!present.contains(section.getKey())
          && section.getValue().keySet().stream().anyMatch(key -> upper(key).endsWith("-DIGEST"))) {
        throw tampered("its entry " + section.getKey() + " is missing");
      }
    }
  }

  private void checkSignatureFiles(int signers, byte[] manifest) throws IOException {
    if (named("SF").size() != signers || named("RSA|DSA|EC").size() != signers) {
      throw tampered("a file in META-INF passes for a signature, and is none");
    }
    for (JarEntry file : named("SF")) {
      Manifest signed = new Manifest(new ByteArrayInputStream(bytesOf(file)));
      if (signed.getMainAttributes().entrySet().stream()
          .noneMatch(header -> isDigestOf(manifest, upper(header.getKey()), header.getValue()))) {
        throw tampered("its manifest is not the one that was signed");
      }
    }
  }

  private static boolean isDigestOf(byte[] manifest, String header, Object value) {
    try {
      return header.endsWith(MANIFEST_DIGEST)
          && Base64.getEncoder()
              .encodeToString(
                  MessageDigest.getInstance(header.replace(MANIFEST_DIGEST, "")).digest(manifest))
              .equals(value);
    } catch (NoSuchAlgorithmException e) {
      return false;
    }
  }

  /** They are known only once the entry has been read to its end. */
  private Set<Signer> signersOf(JarEntry entry) throws IOException {
    try (InputStream in = jar.getInputStream(entry)) {
      in.transferTo(OutputStream.nullOutputStream());
    }
    return Stream.ofNullable(entry.getCodeSigners())
        .flatMap(Stream::of)
        .map(signer -> signer.getSignerCertPath().getCertificates().get(0))
        .map(certificate -> new Signer((X509Certificate) certificate))
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private byte[] bytesOf(JarEntry entry) throws IOException {
    try (InputStream in = jar.getInputStream(entry)) {
      return in.readAllBytes();
    }
  }

  private List<JarEntry> named(String extensions) {
    return entries.stream()
        .filter(entry -> isPartOfOne(entry.getName()))
        .filter(entry -> entry.getName().matches("(?is).*\\.(" + extensions + ")"))
        .toList();
  }

  private static String upper(Object text) {
    return text.toString().toUpperCase(Locale.ROOT);
  }

  private static IOException tampered(String how) {
    return new IOException("it was changed after it was signed: " + how);
  }
}
