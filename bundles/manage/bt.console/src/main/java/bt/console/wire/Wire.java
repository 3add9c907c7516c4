package bt.console.wire;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;

/**
 * Frames over a pair of channels. One thread reads, and any may write. An interrupt of a thread
 * that is in here closes the channel.
 */
public final class Wire implements AutoCloseable {
  /**
   * The property of the console's {@code BiConsumer<ReadableByteChannel, WritableByteChannel>}
   * service, which serves one client in the framework's own process.
   */
  public static final String SERVICE = "bt.console.wire";

  /** The framework property that names the control socket. Only a running stack has it. */
  public static final String SOCKET = "bt.console.socket";

  /** The framework property that names the user's home, also where {@code bt.home} is scratch. */
  public static final String HOME = "bt.console.home";

  private static final int HEADER = 5;

  private final ReadableByteChannel in;
  private final WritableByteChannel out;

  public Wire(ReadableByteChannel in, WritableByteChannel out) {
    this.in = in;
    this.out = out;
  }

  /** The next frame. Throws {@link EOFException} once the other side has closed. */
  public Frame read() throws IOException {
    ByteBuffer header = fill(HEADER);
    Frame.Kind kind = Frame.Kind.of(header.get());
    int length = header.getInt();
    if (length < 0 || length > Frame.MAX_DATA) {
      throw new IOException("a frame is longer than " + Frame.MAX_DATA + " bytes");
    }
    return new Frame(kind, fill(length).array());
  }

  public synchronized void write(Frame frame) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(HEADER + frame.data().length);
    bytes.put(frame.kind().code).putInt(frame.data().length).put(frame.data()).flip();
    while (bytes.hasRemaining()) {
      out.write(bytes);
    }
  }

  @Override
  public void close() {
    try (in;
        out) {
      // Closes both, even if one fails.
    } catch (IOException e) {
      // Nothing more is to be said or heard.
    }
  }

  private ByteBuffer fill(int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    while (bytes.hasRemaining()) {
      if (in.read(bytes) < 0) {
        throw new EOFException("the connection was closed");
      }
    }
    return bytes.flip();
  }
}
