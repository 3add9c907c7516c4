package bt.hci.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Threads;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * Captures packets in the btsnoop format (version 1, H4), on a thread of its own. The file may hold
 * keys, so it is its owner's alone.
 */
public final class SnoopFile {
  private static final int QUEUE_LIMIT = 4096;
  private static final int DATALINK_H4 = 1002;
  private static final int RECEIVED = 1;
  private static final int COMMAND_OR_EVENT = 2;

  /** 1970 in the format's microseconds since year 0. */
  private static final long UNIX_EPOCH = 0x00DC_DDB3_0F2F_8000L;

  private static final byte[] END = new byte[0];

  private final BlockingQueue<byte[]> records = new LinkedBlockingQueue<>();
  private final CompletableFuture<Void> finished = new CompletableFuture<>();
  private int drops;
  private volatile long sizeLimit = Long.MAX_VALUE;

  private SnoopFile() {}

  /** Starts a new capture, which replaces the file. */
  public static SnoopFile start(Path file) {
    SnoopFile capture = new SnoopFile();
    Threads.start("bt-snoop", () -> capture.writeTo(file));
    return capture;
  }

  /**
   * Adds a packet without blocking. If the disk is behind, it is counted as dropped in the file.
   */
  public void add(HciPacket packet, boolean received) {
    if (finished.isDone() || records.size() >= QUEUE_LIMIT) {
      drops++;
      return;
    }
    boolean isData =
        packet.type() != HciPacket.Type.COMMAND && packet.type() != HciPacket.Type.EVENT;
    int length = 1 + packet.bytes().length;
    records.add(
        ByteWriter.bigEndian()
            .u32(length)
            .u32(length)
            .u32((received ? RECEIVED : 0) | (isData ? 0 : COMMAND_OR_EVENT))
            .u32(drops)
            .u64(UNIX_EPOCH + ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()))
            .u8(packet.type().indicator())
            .bytes(packet.bytes())
            .toArray());
  }

  /**
   * Has the file renamed to FILE.1, in place of an older one, whenever it would grow past this
   * size.
   */
  public void rotateAt(long bytes) {
    sizeLimit = bytes;
  }

  /** Completes when the file has been closed, or fails with why it could not be written. */
  public CompletableFuture<Void> finished() {
    return finished;
  }

  /** Ends the capture after the packets that wait. */
  public void close() {
    records.add(END);
  }

  private void writeTo(Path file) {
    try {
      for (byte[] left = fill(file, null); left != null; left = fill(file, left)) {
        Files.move(
            file,
            file.resolveSibling(file.getFileName() + ".1"),
            StandardCopyOption.REPLACE_EXISTING);
      }
    } catch (IOException | InterruptedException e) {
      finished.completeExceptionally(e);
    }
    finished.complete(null);
  }

  /** Returns the record that no longer fits, or null at the capture's end. */
  private byte @Nullable [] fill(Path file, byte @Nullable [] first)
      throws IOException, InterruptedException {
    try (OutputStream out = new BufferedOutputStream(create(file))) {
      byte[] header =
          ByteWriter.bigEndian()
              .bytes("btsnoop\0".getBytes(UTF_8))
              .u32(1)
              .u32(DATALINK_H4)
              .toArray();
      out.write(header);
      // A pipe or a device never fills, and must not be renamed.
      boolean rotates = Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS);
      long size = header.length;
      for (byte[] next = first != null ? first : records.take();
          next.length > 0;
          next = records.take()) {
        if (rotates && size > header.length && size + next.length > sizeLimit) {
          return next;
        }
        out.write(next);
        size += next.length;
        if (records.isEmpty()) {
          out.flush();
        }
      }
      return null;
    }
  }

  private static OutputStream create(Path file) throws IOException {
    Set<StandardOpenOption> options =
        EnumSet.of(
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE,
            StandardOpenOption.TRUNCATE_EXISTING);
    if (!FileSystems.getDefault().supportedFileAttributeViews().contains("posix")) {
      return Channels.newOutputStream(Files.newByteChannel(file, options));
    }
    var ownerOnly = PosixFilePermissions.fromString("rw-------");
    if (Files.isRegularFile(file)) {
      Files.setPosixFilePermissions(file, ownerOnly);
    }
    return Channels.newOutputStream(
        Files.newByteChannel(file, options, PosixFilePermissions.asFileAttribute(ownerOnly)));
  }
}
