package bt.console;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.file.FileErrors;
import bt.console.wire.Wire;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** Serves clients: those of the control socket, and the launcher in the framework's own process. */
@Component(immediate = true, service = BiConsumer.class, property = Wire.SERVICE + "=true")
public final class Console implements BiConsumer<ReadableByteChannel, WritableByteChannel> {
  private static final Logger LOG = System.getLogger(Console.class.getName());
  private static final int TURN_OFF_SECONDS = 15;

  private final BundleContext context;
  private final Sessions sessions;
  private @Nullable ControlSocket socket;
  private Registration grantsWatch = () -> {};
  private @Nullable String failure;

  @Activate
  public Console(BundleContext context) {
    this.context = context;
    String path = context.getProperty(Wire.SOCKET);
    sessions = new Sessions(new Dispatcher(new Registry(context))::run);
    if (path != null) {
      try {
        socket = new ControlSocket(Path.of(path), sessions);
        grantsWatch = new GrantsWatch(context, socket::grant);
      } catch (IOException e) {
        failure =
            "cannot listen on %s: %s; choose another --home"
                .formatted(path, FileErrors.describe(e));
      }
    }
  }

  @Override
  public void accept(ReadableByteChannel in, WritableByteChannel out) {
    if (failure == null) {
      sessions.serve(new Wire(in, out), Client.self());
    } else {
      Sessions.refuse(new Wire(in, out), failure);
    }
  }

  /** The console stops first, so profiles and the transport are still there to say goodbye. */
  @Deactivate
  void deactivate() {
    grantsWatch.close();
    if (socket != null) {
      socket.close();
    }
    if (context.getBundle(0).getState() == Bundle.STOPPING) {
      try (ServiceUse services = new ServiceUse(context)) {
        services.all(Adapter.class, null).forEach(Console::turnOff);
      }
    }
    // Only now, so that 'bt events' hears the adapter go.
    sessions.close();
  }

  private static void turnOff(Adapter adapter) {
    try {
      adapter
          .manager()
          .suspend("the stack is stopping")
          .orTimeout(TURN_OFF_SECONDS, TimeUnit.SECONDS)
          .join();
    } catch (CompletionException | CancellationException e) {
      LOG.log(
          Level.WARNING,
          "the adapter did not turn off cleanly: " + BluetoothException.from(e).getMessage());
    }
  }
}
