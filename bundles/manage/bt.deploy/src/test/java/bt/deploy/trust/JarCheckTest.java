package bt.deploy.trust;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JarCheckTest {
  private static final String MANIFEST = "META-INF/MANIFEST.MF";

  @TempDir static Path folder;
  private static Keys keys;
  private static Signer vendor;
  private static Signer stranger;
  private static Path plain;
  private static Path signed;

  @BeforeAll
  static void sign() throws Exception {
    keys = new Keys(folder);
    vendor = keys.make("vendor", "-startdate", "-2y", "-validity", "1");
    stranger = keys.make("stranger");
    plain =
        write(
            new LinkedHashMap<>(
                Map.of(
                    MANIFEST,
                    "Manifest-Version: 1.0\nBundle-SymbolicName: a\n",
                    "a/",
                    "",
                    "a/one",
                    "first",
                    "a/two",
                    "second")));
    signed = keys.sign(plain, "vendor");
  }

  /** Without compression, so that a test can find its text in the file. */
  private static Path write(Map<String, String> entries) throws IOException {
    Path file = Files.createTempFile(folder, "test", ".jar");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.setLevel(Deflater.NO_COMPRESSION);
      for (var entry : entries.entrySet()) {
        zip.putNextEntry(new ZipEntry(entry.getKey()));
        zip.write(entry.getValue().getBytes(ISO_8859_1));
      }
    }
    return file;
  }

  private static Path edit(Path jar, Consumer<Map<String, String>> change) throws IOException {
    Map<String, String> entries = new LinkedHashMap<>();
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        entries.put(
            entry.getName(), new String(zip.getInputStream(entry).readAllBytes(), ISO_8859_1));
      }
    }
    change.accept(entries);
    return write(entries);
  }

  private static Path patch(Path jar, String from, String to) throws IOException {
    Path copy = edit(jar, entries -> {});
    return Files.writeString(
        copy, Files.readString(copy, ISO_8859_1).replace(from, to), ISO_8859_1);
  }

  private static void assertAlwaysRefused(Path jar, String why) {
    for (List<Signer> trusted : List.of(List.<Signer>of(), List.of(vendor))) {
      assertThatThrownBy(() -> JarCheck.check(jar, trusted))
          .isInstanceOf(IOException.class)
          .hasMessageContaining(why);
    }
  }

  @Test
  void withNoTrustedSignerAnyWholeJarPasses() throws IOException {
    assertThat(JarCheck.check(plain, List.of()).name()).isEqualTo("a");
    assertThat(JarCheck.check(signed, List.of()).name()).isEqualTo("a");
  }

  @Test
  void oneTrustedSignatureIsEnoughThoughItsCertificateHasExpired() throws Exception {
    assertThatThrownBy(vendor.certificate()::checkValidity).hasMessageContaining("NotAfter");
    assertThat(JarCheck.check(edit(signed, entries -> {}), List.of(stranger, vendor)).name())
        .isEqualTo("a");
    assertThat(JarCheck.check(keys.sign(signed, "stranger"), List.of(vendor)).name())
        .isEqualTo("a");
  }

  @Test
  void othersAreRefused(@TempDir Path other) throws Exception {
    assertThatThrownBy(() -> JarCheck.check(plain, List.of(vendor)))
        .hasMessageContaining("not signed");
    Signer namesake = new Keys(other).make("vendor");
    assertThatThrownBy(() -> JarCheck.check(signed, List.of(stranger, namesake)))
        .hasMessageContainingAll("CN=vendor", "is not trusted");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a/three",
        "a/folder/",
        "META-INF/x.class",
        "META-INF/SIG-X",
        "META-INF/a/X.SF",
        "META-INF/versions/17/a/one",
        "META-INF/INDEX.LIST"
      })
  void anAddedEntry(String name) throws IOException {
    assertAlwaysRefused(edit(signed, entries -> entries.put(name, "x")), name + " is not signed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"META-INF/X.SF", "META-INF/X.RSA", "meta-inf/x.ec"})
  void aFileDisguisedAsASignature(String name) throws IOException {
    assertAlwaysRefused(edit(signed, entries -> entries.put(name, "x")), "passes for a signature");
  }

  @Test
  void anEntryThatOnlyAnotherSignerCovers() throws Exception {
    Path jar = keys.sign(edit(signed, entries -> entries.put("a/three", "x")), "stranger");
    assertAlwaysRefused(jar, "a/three is not signed");
  }

  @Test
  void aChangedOrRemovedEntry() throws IOException {
    assertAlwaysRefused(
        edit(signed, entries -> entries.put("a/one", "x")), "digest error for a/one");
    Path without = edit(signed, entries -> entries.remove("a/one"));
    assertAlwaysRefused(without, "a/one is missing");
    assertAlwaysRefused(
        editManifest(without, "Name: a/one\r\n.*\r\n\r\n", ""), "changed after it was signed");
  }

  @Test
  void aChangedManifest() throws IOException {
    assertAlwaysRefused(
        editManifest(signed, "Name: a\r", "Name: b\r"), "changed after it was signed");
    assertAlwaysRefused(
        editManifest(signed, "\\z", "Name: a/\r\nSealed: true\r\n\r\n"),
        "not the one that was signed");
  }

  private static Path editManifest(Path jar, String pattern, String replacement)
      throws IOException {
    return edit(
        jar,
        entries -> entries.put(MANIFEST, entries.get(MANIFEST).replaceFirst(pattern, replacement)));
  }

  @Test
  void aBrokenSignatureDoesNotPassForNone() throws IOException {
    assertAlwaysRefused(
        edit(signed, entries -> entries.put("META-INF/VENDOR.EC", "x")), "signature is damaged");
    assertAlwaysRefused(
        edit(signed, entries -> entries.remove("META-INF/VENDOR.EC")), "signature is damaged");
  }

  @Test
  void twoEntriesOfOneName() throws IOException {
    assertAlwaysRefused(patch(plain, "a/two", "a/one"), "two entries named a/one");
    assertAlwaysRefused(
        edit(signed, entries -> entries.put("META-INF/manifest.mf", "")), "two entries");
  }

  @Test
  void aDamagedEntry() throws IOException {
    assertAlwaysRefused(patch(plain, "first", "frist"), "a/one is damaged");
  }

  @Test
  void whatWouldFillTheHeap() throws IOException {
    assertAlwaysRefused(editManifest(plain, "\\z", "\n".repeat(5 << 20)), "larger than 4 MiB");
    Path many =
        edit(plain, entries -> IntStream.range(0, 10_000).forEach(i -> entries.put("e" + i, "")));
    assertAlwaysRefused(many, "more than 10000 entries");
  }

  @Test
  void anInnerJarCountsAsUnpacked() throws IOException {
    String small = Files.readString(plain, ISO_8859_1);
    assertThat(
            JarCheck.check(edit(plain, entries -> entries.put("lib.jar", small)), List.of()).name())
        .isEqualTo("a");

    ByteArrayOutputStream large = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(large)) {
      zip.setLevel(Deflater.BEST_SPEED);
      zip.putNextEntry(new ZipEntry("zeros"));
      byte[] mebibyte = new byte[1 << 20];
      for (int i = 0; i < JarCheck.MAX_UNPACKED_MIB; i++) {
        zip.write(mebibyte);
      }
    }
    assertAlwaysRefused(
        edit(plain, entries -> entries.put("lib.jar", large.toString(ISO_8859_1))),
        "128 MiB when unpacked");
  }
}
