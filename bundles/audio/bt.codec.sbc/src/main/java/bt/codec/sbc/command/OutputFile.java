package bt.codec.sbc.command;

import bt.api.file.AtomicFile;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** An output file in the making. Whatever has its name stays untouched until it is complete. */
final class OutputFile implements Closeable {
  private final Path name;
  private final @Nullable AtomicFile file;
  private @Nullable OutputStream stream;

  private OutputFile(Path name, @Nullable AtomicFile file) {
    this.name = name;
    this.file = file;
  }

  static OutputFile of(Path out, Path in) throws IOException {
    boolean exists = Files.exists(out);
    if (exists && Files.isSameFile(in, out)) {
      throw SbcCommand.cannot("write", out, "it is the input too; give the output another name");
    }
    if (Files.isDirectory(out)) {
      throw SbcCommand.cannot("write", out, "it is a folder; name a file in it");
    }
    if (exists && !Files.isWritable(out)) {
      throw SbcCommand.cannot("write", out, "it is read-only; give the output another name");
    }
    if (exists && !Files.isRegularFile(out)) {
      // A pipe or a device has no contents to lose, and must not be replaced.
      return new OutputFile(out, null);
    }
    try {
      return new OutputFile(out, AtomicFile.replacing(exists ? out.toRealPath() : out));
    } catch (IOException e) {
      throw SbcCommand.cannot("write", out, e);
    }
  }

  /** Where to write. */
  Path path() {
    return file == null ? name : file.draft();
  }

  /** Appends to what is at {@link #path}. */
  void write(byte[] bytes) throws IOException {
    try {
      if (stream == null) {
        stream = new BufferedOutputStream(Files.newOutputStream(path()));
      }
      stream.write(bytes);
    } catch (IOException e) {
      throw SbcCommand.cannot("write", name, e);
    }
  }

  void commit() throws IOException {
    try {
      if (stream != null) {
        stream.close();
      }
      if (file != null) {
        file.commit();
      }
    } catch (IOException e) {
      throw SbcCommand.cannot("write", name, e);
    }
  }

  @Override
  public void close() throws IOException {
    try (file) {
      if (stream != null) {
        stream.close();
      }
    }
  }
}
