package bt.itest.sample.mirror;

import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.osgi.service.component.annotations.Component;

/** Sends every device its own bytes back. */
@Component
public final class MirrorServer implements SerialServer {
  @Override
  public String name() {
    return "Mirror";
  }

  @Override
  public void accepted(SerialConnection connection) {
    new Thread(() -> echo(connection), "mirror").start();
  }

  private static void echo(SerialConnection connection) {
    try (connection) {
      connection.input().transferTo(connection.output());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
