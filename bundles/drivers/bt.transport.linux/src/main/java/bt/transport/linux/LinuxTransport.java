package bt.transport.linux;

import bt.api.io.Text;
import bt.api.port.Port;
import bt.api.port.PortFinder;
import bt.hci.transport.H4Port;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ByteChannel;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;

/** {@code linux:hciN}: an adapter that the kernel drives, and then leaves to us alone. */
@Component(property = Transport.SCHEME + "=linux")
public final class LinuxTransport implements Transport, PortFinder {
  private static final Pattern SPEC = Pattern.compile("(?i)linux:\\s*hci(\\d{1,5})\\s*");
  private static final int HCI_DEV_NONE = 0xFFFF;

  /** A port closes in the background, so an adapter that restarts can find its own still there. */
  private static final int TAKEN_TRIES = 20;

  private static final long TAKEN_PAUSE_MILLIS = 50;

  /** Hands adapters over. */
  interface Kernel {
    ByteChannel take(int index) throws Refusal;
  }

  private final Machine machine;
  private final Kernel kernel;

  public LinuxTransport() {
    // A method reference would link UserChannel, and with it JNA, at once.
    this(Machine.own(), index -> UserChannel.open(index));
  }

  LinuxTransport(Machine machine, Kernel kernel) {
    this.machine = machine;
    this.kernel = kernel;
  }

  @Override
  public HciPort open(String spec, HciPort.Receiver receiver) throws IOException {
    Matcher parts = SPEC.matcher(spec);
    int index = parts.matches() ? Integer.parseInt(parts.group(1)) : HCI_DEV_NONE;
    if (index >= HCI_DEV_NONE) {
      throw failure(spec, "it is not linux:hciN; write it like linux:hci0");
    }
    if (!machine.isLinux()) {
      throw failure(
          spec,
          "this is "
              + machine.system()
              + ", not Linux; use a controller on a serial port, as serial:PORT");
    }
    try {
      return H4Port.toController(spec, take(index), receiver);
    } catch (Refusal refusal) {
      throw failure(spec, new Advice(machine, "hci" + index).on(refusal));
    } catch (LinkageError e) {
      throw failure(
          spec,
          "JNA's native library does not load; set jna.tmpdir to a folder that is writable and not mounted noexec");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while opening " + spec);
    }
  }

  @Override
  public List<Port> ports() {
    return machine.adapters().stream()
        .map(
            name ->
                new Port(
                    "linux:" + name,
                    machine.describe(name),
                    new Advice(machine, name).beforehand()))
        .toList();
  }

  private ByteChannel take(int index) throws Refusal, IOException, InterruptedException {
    for (int tries = 1; ; tries++) {
      try {
        ByteChannel channel = kernel.take(index);
        // The kernel heeds no interrupt while it starts an adapter, which nobody may want by now.
        if (Thread.interrupted()) {
          channel.close();
          throw new InterruptedException();
        }
        return channel;
      } catch (Refusal refusal) {
        if (refusal.errno != Errno.EUSERS || tries == TAKEN_TRIES) {
          throw refusal;
        }
        Thread.sleep(TAKEN_PAUSE_MILLIS);
      }
    }
  }

  private static IOException failure(String spec, String advice) {
    return new IOException(Text.printable("cannot open " + spec + ": " + advice));
  }
}
