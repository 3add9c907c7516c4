package bt.transport.serial;

import bt.hci.transport.H4Port;
import bt.hci.transport.H5Port;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.osgi.service.component.annotations.Component;

/** H4 or H5 over a UART (Core 5.4, Vol 4, Parts A and D), as a {@link SerialSpec} says. */
@Component(property = Transport.SCHEME + "=serial")
public final class SerialTransport implements Transport {
  private static final boolean WINDOWS = File.separatorChar == '\\';
  private static final int DATA_BITS = 8;

  /** A port closes in the background, so an adapter that restarts can find its own still busy. */
  private static final int BUSY_TRIES = 20;

  private static final long BUSY_PAUSE_MILLIS = 50;

  @Override
  public HciPort open(String text, HciPort.Receiver receiver) throws IOException {
    SerialSpec spec = SerialSpec.parse(text);
    SerialPort port = find(spec);
    port.setComPortParameters(
        spec.firstBaud(),
        DATA_BITS,
        SerialPort.ONE_STOP_BIT,
        spec.evenParity() ? SerialPort.EVEN_PARITY : SerialPort.NO_PARITY);
    port.setFlowControl(
        spec.flowControl()
            ? SerialPort.FLOW_CONTROL_RTS_ENABLED | SerialPort.FLOW_CONTROL_CTS_ENABLED
            : SerialPort.FLOW_CONTROL_DISABLED);
    // A read sleeps in the kernel until there is a byte.
    port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, 0, 0);
    acquire(spec, port);
    SerialChannel line = new SerialChannel(port, spec);
    return spec.h5()
        ? H5Port.toController(text, line, line, receiver)
        : H4Port.toController(text, line, line, receiver);
  }

  private static SerialPort find(SerialSpec spec) throws IOException {
    try {
      String name = WINDOWS ? spec.port() : deviceFile(spec).toString();
      if (!NativeCode.load()) {
        throw spec.failure(
            "jSerialComm's native library does not load",
            "set java.io.tmpdir to a folder that is writable and not mounted noexec");
      }
      return SerialPort.getCommPort(name);
    } catch (SerialPortInvalidPortException | InvalidPathException e) {
      throw OpenFailure.MISSING.explain(spec);
    }
  }

  /** Given a path that is not there, jSerialComm would open its namesake in /dev instead. */
  private static Path deviceFile(SerialSpec spec) throws IOException {
    Path named = Path.of(spec.port());
    boolean bareName = named.getParent() == null && !Files.exists(named);
    Path file;
    BasicFileAttributes attributes;
    try {
      file = (bareName ? Path.of("/dev").resolve(named) : named).toRealPath();
      attributes = Files.readAttributes(file, BasicFileAttributes.class);
    } catch (AccessDeniedException e) {
      throw OpenFailure.DENIED.explain(spec);
    } catch (IOException e) {
      throw OpenFailure.MISSING.explain(spec);
    }
    if (!attributes.isOther()) {
      throw OpenFailure.NOT_SERIAL.explain(spec);
    }
    return file;
  }

  private static void acquire(SerialSpec spec, SerialPort port) throws IOException {
    for (int tries = 1; !port.openPort(0); tries++) {
      int code = port.getLastErrorCode();
      OpenFailure failure =
          (WINDOWS ? OpenFailure.ofWindows(code) : OpenFailure.ofPosix(code))
              .orElseThrow(
                  () -> spec.failure("system error " + code, "check the device and its driver"));
      if (failure != OpenFailure.BUSY || tries == BUSY_TRIES) {
        throw failure.explain(spec);
      }
      try {
        Thread.sleep(BUSY_PAUSE_MILLIS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("interrupted while opening " + spec.text());
      }
    }
  }
}
