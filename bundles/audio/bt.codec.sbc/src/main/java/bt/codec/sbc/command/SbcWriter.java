package bt.codec.sbc.command;

import bt.api.file.FileErrors;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes an SBC file, and names it in each failure. */
final class SbcWriter implements Closeable {
  private final Path name;
  private final OutputStream stream;

  /** The name is what the user calls the file. */
  SbcWriter(Path file, Path name) throws IOException {
    this.name = name;
    try {
      stream = new BufferedOutputStream(Files.newOutputStream(file));
    } catch (IOException e) {
      throw FileErrors.cannot("write", name, e);
    }
  }

  void write(byte[] frame) throws IOException {
    try {
      stream.write(frame);
    } catch (IOException e) {
      throw FileErrors.cannot("write", name, e);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      stream.close();
    } catch (IOException e) {
      throw FileErrors.cannot("write", name, e);
    }
  }
}
