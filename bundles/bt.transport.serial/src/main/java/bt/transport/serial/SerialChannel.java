package bt.transport.serial;

import com.fazecast.jSerialComm.SerialPort;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;

/** An open port as a blocking channel, for buffers that have an array. */
final class SerialChannel implements ByteChannel {
  private final SerialPort port;

  SerialChannel(SerialPort port) {
    this.port = port;
  }

  @Override
  public int read(ByteBuffer to) throws IOException {
    int offset = to.arrayOffset() + to.position();
    return advance(to, port.readBytes(to.array(), to.remaining(), offset));
  }

  @Override
  public int write(ByteBuffer from) throws IOException {
    int offset = from.arrayOffset() + from.position();
    return advance(from, port.writeBytes(from.array(), from.remaining(), offset));
  }

  @Override
  public boolean isOpen() {
    return port.isOpen();
  }

  @Override
  public void close() {
    port.closePort();
  }

  /** The port has no time limits, so it moves no bytes only when it is gone: never try again. */
  private static int advance(ByteBuffer buffer, int count) throws IOException {
    if (count <= 0 && buffer.hasRemaining()) {
      throw new IOException("the port has gone; check the controller's cable and power");
    }
    buffer.position(buffer.position() + count);
    return count;
  }
}
