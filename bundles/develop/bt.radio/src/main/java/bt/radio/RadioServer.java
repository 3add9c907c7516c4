package bt.radio;

import bt.api.Address;
import bt.hci.transport.H4Port;
import bt.hci.transport.H5Port;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.radio.air.chip.Model;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.SocketChannel;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives each client of a socket a controller, over H4 or H5. */
final class RadioServer {
  private static final int MAX_CLIENTS = 256;
  private static final Address FIRST_ADDRESS = new Address(Radio.ADDRESS_PREFIX + 1);

  /**
   * Time to notice that a client has hung up, so that it gets its address if it is back at once.
   */
  private static final long HANG_UP_MILLIS = 25;

  private final Model model;
  private final boolean h5;
  private final List<PlannedFaults> plans;
  private final Consumer<String> news;
  private final Set<Address> everUsed = new HashSet<>();
  private final Set<Client> clients = ConcurrentHashMap.newKeySet();

  RadioServer(Model model, boolean h5, List<PlannedFaults> plans, Consumer<String> news) {
    this.h5 = h5;
    this.plans = plans;
    this.model = model;
    this.news = news;
  }

  /** Serves until the thread is interrupted. */
  void serve(Listener listener) throws IOException {
    Radio radio = new Radio(null);
    try {
      news.accept("listening on " + listener.name());
      while (true) {
        admit(listener.channel().accept(), radio);
      }
    } catch (ClosedByInterruptException | InterruptedException e) {
      // An interrupt is the ordinary way to end, so it is not passed on.
      Thread.interrupted();
      news.accept("stopping");
    } finally {
      clients.forEach(client -> client.leave("the radio has stopped"));
      radio.close();
    }
  }

  private void admit(SocketChannel channel, Radio radio) throws IOException, InterruptedException {
    if (clients.size() >= MAX_CLIENTS) {
      news.accept("turned a client away: the limit is " + MAX_CLIENTS);
      channel.close();
      return;
    }
    try {
      if (!clients.isEmpty()) {
        Thread.sleep(HANG_UP_MILLIS);
      }
      if (channel.supportedOptions().contains(StandardSocketOptions.TCP_NODELAY)) {
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
      }
      new Client(channel).start(radio);
    } catch (IOException e) {
      news.accept("turned a client away: " + e.getMessage());
      channel.close();
    } catch (InterruptedException e) {
      channel.close();
      throw e;
    }
  }

  /** Hears from one controller, and writes to its host's socket. */
  private final class Client implements HciPort.Receiver {
    private final SocketChannel channel;
    private @Nullable VirtualPort controller;
    private @Nullable HciPort reader;

    Client(SocketChannel channel) {
      this.channel = channel;
    }

    synchronized void start(Radio radio) throws IOException {
      VirtualPort port = radio.open(FIRST_ADDRESS, model, this);
      controller = port;
      clients.add(this);
      news.accept(port.address() + " joined");
      if (everUsed.add(port.address())) {
        plans.forEach(plan -> plan.begin(radio, port.address()));
      }
      HciPort.Receiver fromHost =
          new HciPort.Receiver() {
            @Override
            public void received(HciPacket packet) {
              port.send(packet);
            }

            @Override
            public void lost(IOException cause) {
              leave("it hung up");
            }
          };
      reader =
          h5
              ? H5Port.toHost("the client", channel, fromHost)
              : H4Port.toHost("the client", channel, fromHost);
    }

    /** Writes here and not through the H4 port's queue, so that a slow host is felt on the air. */
    @Override
    public void received(HciPacket packet) {
      if (h5) {
        hostPort().send(packet);
        return;
      }
      ByteBuffer frame = ByteBuffer.allocate(1 + packet.bytes().length);
      frame.put((byte) packet.type().indicator()).put(packet.bytes()).flip();
      try {
        while (frame.hasRemaining()) {
          channel.write(frame);
        }
      } catch (IOException e) {
        leave("it hung up");
      }
    }

    @Override
    public void lost(IOException cause) {
      leave(String.valueOf(cause.getMessage()));
    }

    private synchronized HciPort hostPort() {
      return Objects.requireNonNull(reader);
    }

    synchronized void leave(String why) {
      if (controller != null && reader != null && clients.remove(this)) {
        controller.close();
        reader.close();
        news.accept(controller.address() + " left: " + why);
      }
    }
  }
}
