package bt.deploy.trust;

import bt.deploy.store.BundleJar;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;

/** All that can be told of a jar without running it. */
public final class JarCheck {
  /** The limit of the file itself. */
  public static final int MAX_FILE_MIB = 64;

  static final int MAX_UNPACKED_MIB = 128;
  static final int MAX_ENTRIES = 10_000;

  /** The JDK holds the manifest and the signatures in memory, several times over. */
  static final int MAX_SIGNATURES_MIB = 4;

  private static final long MIB = 1024 * 1024;
  private static final int CLASS_MAGIC = 0xCAFEBABE;
  private static final int CLASS_VERSION_OF_JAVA_0 = 44;

  private final byte[] buffer = new byte[8192];
  private long unpacked;
  private long signatures;

  private JarCheck() {}

  /**
   * Throws unless the file is a whole bundle within the limits, whose signatures hold. The message
   * says what is wrong, without naming the file.
   *
   * @param trusted if there are any, one of them must have signed all of it
   */
  public static BundleJar check(Path file, List<Signer> trusted) throws IOException {
    int java;
    try (ZipFile zip = new ZipFile(file.toFile())) {
      java = new JarCheck().unpack(zip);
    } catch (ZipException | EOFException | IllegalArgumentException e) {
      throw new IOException(BundleJar.NO_JAR, e);
    }
    BundleJar jar = BundleJar.read(file);
    Signatures.check(file, trusted);
    if (java > Runtime.version().feature()) {
      throw new IOException(
          "its classes need Java %d; build it for Java %d"
              .formatted(java, Runtime.version().feature()));
    }
    return jar;
  }

  /** Returns the Java release that its classes need. */
  private int unpack(ZipFile zip) throws IOException {
    if (zip.size() > MAX_ENTRIES) {
      throw new IOException("it has more than " + MAX_ENTRIES + " entries");
    }
    List<? extends ZipEntry> entries = Collections.list(zip.entries());
    Set<String> names = new HashSet<>();
    for (ZipEntry entry : entries) {
      String name = entry.getName();
      // A signature would be checked against one of the two, and the other one used.
      if (!names.add(Signatures.isPartOfOne(name) ? name.toUpperCase(Locale.ROOT) : name)) {
        throw new IOException("it has two entries named " + name + "; build it again");
      }
    }
    int java = 0;
    for (ZipEntry entry : entries) {
      try (InputStream in = zip.getInputStream(entry)) {
        java = Math.max(java, unpack(entry, in));
      }
      if (entry.getName().endsWith(".jar")) {
        countInnerJar(zip, entry);
      }
    }
    return java;
  }

  /** Counts the bytes themselves, as the sizes that a jar states may be false. */
  private int unpack(ZipEntry entry, InputStream in) throws IOException {
    CRC32 checksum = new CRC32();
    int count = in.readNBytes(buffer, 0, buffer.length);
    int java = javaOf(entry.getName(), ByteBuffer.wrap(buffer, 0, count));
    boolean signature = Signatures.isPartOfOne(entry.getName());
    long size = 0;
    for (; count > 0; count = in.read(buffer)) {
      checksum.update(buffer, 0, count);
      size += count;
      countUnpacked(count);
      signatures += signature ? count : 0;

      if (signatures > MAX_SIGNATURES_MIB * MIB) {
        throw new IOException(
            "its manifest and signatures are larger than " + MAX_SIGNATURES_MIB + " MiB");
      }
    }
    if (checksum.getValue() != entry.getCrc() || size != entry.getSize()) {
      throw new IOException("its entry " + entry.getName() + " is damaged; copy or build it again");
    }
    return java;
  }

  /** The framework unpacks the jars on a bundle's class path too, but none inside those. */
  private void countInnerJar(ZipFile zip, ZipEntry entry) throws IOException {
    try (ZipInputStream inner =
        new ZipInputStream(zip.getInputStream(entry), StandardCharsets.ISO_8859_1)) {
      while (inner.getNextEntry() != null) {
        for (int count = inner.read(buffer); count > 0; count = inner.read(buffer)) {
          countUnpacked(count);
        }
      }
    } catch (ZipException | EOFException e) {
      throw new IOException("its entry " + entry.getName() + " is damaged; build it again", e);
    }
  }

  private void countUnpacked(int bytes) throws IOException {
    unpacked += bytes;
    if (unpacked > MAX_UNPACKED_MIB * MIB) {
      throw new IOException("it is larger than " + MAX_UNPACKED_MIB + " MiB when unpacked");
    }
  }

  private static int javaOf(String name, ByteBuffer head) {
    boolean loaded =
        name.endsWith(".class")
            && !name.startsWith("META-INF/versions/")
            && !name.endsWith("module-info.class");
    return loaded && head.remaining() >= Long.BYTES && head.getInt(0) == CLASS_MAGIC
        ? head.getChar(6) - CLASS_VERSION_OF_JAVA_0
        : 0;
  }
}
