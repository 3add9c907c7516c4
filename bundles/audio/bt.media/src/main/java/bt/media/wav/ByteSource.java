package bt.media.wav;

import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The bytes of a file or a stream. Only a regular file can seek. */
final class ByteSource implements Closeable {
  private final @Nullable RandomAccessFile regularFile;
  private final InputStream in;

  private ByteSource(@Nullable RandomAccessFile regularFile, InputStream in) {
    this.regularFile = regularFile;
    this.in = in;
  }

  /** It uses java.io because an interrupt would close a channel. */
  static ByteSource open(Path path) throws IOException {
    RandomAccessFile file = new RandomAccessFile(path.toFile(), "r");
    // The two share one descriptor, and so their position and their closing.
    return new ByteSource(
        Files.isRegularFile(path) ? file : null, new FileInputStream(file.getFD()));
  }

  static ByteSource of(InputStream in) {
    return new ByteSource(null, in);
  }

  boolean canSeek() {
    return regularFile != null;
  }

  /** Reads into the array's start: fewer bytes than asked only at the end. */
  int fill(byte[] bytes, int count) throws IOException {
    return in.readNBytes(bytes, 0, count);
  }

  void skip(long count) throws IOException {
    if (canSeek()) {
      seek(position() + count);
      return;
    }
    byte[] unwanted = new byte[4096];
    long left = count;
    while (left > 0 && fill(unwanted, (int) Math.min(left, unwanted.length)) > 0) {
      left -= unwanted.length;
    }
  }

  long position() throws IOException {
    return file().getFilePointer();
  }

  long length() throws IOException {
    return file().length();
  }

  void seek(long position) throws IOException {
    file().seek(position);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private RandomAccessFile file() throws IOException {
    if (regularFile == null) {
      throw new IOException("a pipe cannot seek");
    }
    return regularFile;
  }
}
