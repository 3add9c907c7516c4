package bt.console;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** The client's standard input, fetched a piece at a time as it is read. */
final class RemoteInput extends InputStream {
  private final Runnable ask;
  private final BlockingQueue<byte[]> arrived = new ArrayBlockingQueue<>(1);
  private ByteBuffer piece = ByteBuffer.allocate(0);
  private boolean asked;
  private boolean atEnd;

  RemoteInput(Runnable ask) {
    this.ask = ask;
  }

  void arrived(byte[] data) throws IOException {
    if (!arrived.offer(data)) {
      throw new IOException("the client sent input unasked");
    }
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public synchronized int read(byte[] into, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    if (!piece.hasRemaining() && !atEnd) {
      fetch();
    }
    int count = Math.min(length, piece.remaining());
    piece.get(into, offset, count);
    return atEnd ? -1 : count;
  }

  private void fetch() throws InterruptedIOException {
    if (!asked) {
      asked = true;
      ask.run();
    }
    try {
      piece = ByteBuffer.wrap(arrived.take());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for input");
    }
    asked = false;
    atEnd = !piece.hasRemaining();
  }
}
