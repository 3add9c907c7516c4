package bt.transport.serial;

import bt.api.BluetoothException;
import bt.api.Threads;
import bt.api.io.Text;
import bt.hci.transport.Uart;
import com.fazecast.jSerialComm.SerialPort;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** An open port as a blocking channel, for buffers that have an array. */
final class SerialChannel implements ByteChannel, Uart {
  private final SerialPort port;
  private final SerialSpec spec;
  private volatile int baud;

  /** The last change of rate, which never fails. */
  private volatile CompletableFuture<?> settled = CompletableFuture.completedFuture(null);

  SerialChannel(SerialPort port, SerialSpec spec) {
    this.port = port;
    this.spec = spec;
    this.baud = spec.firstBaud();
  }

  @Override
  public int read(ByteBuffer to) throws IOException {
    int offset = to.arrayOffset() + to.position();
    return advance(to, port.readBytes(to.array(), to.remaining(), offset));
  }

  @Override
  public int write(ByteBuffer from) throws IOException {
    settled.join();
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

  @Override
  public int baud() {
    return baud;
  }

  @Override
  public int wantedBaud() {
    return spec.wantedBaud();
  }

  @Override
  public List<Integer> likelyBauds() {
    return spec.likelyBauds();
  }

  @Override
  public synchronized CompletableFuture<Void> setBaud(int rate) {
    // A USB bridge has to be asked, which can block.
    CompletableFuture<Void> changed =
        settled.thenRunAsync(() -> apply(rate), SerialChannel::runApart);
    settled = changed.handle((value, failure) -> true);
    return changed.copy();
  }

  private void apply(int rate) {
    if (rate <= 0 || !port.setBaudRate(rate)) {
      port.setBaudRate(baud);
      throw new BluetoothException(
          BluetoothException.Reason.UNSUPPORTED,
          Text.printable(spec.port()) + " does not take " + rate + " baud; name another rate");
    }
    baud = rate;
  }

  private static void runApart(Runnable task) {
    Threads.start("bt-serial-baud", task);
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
