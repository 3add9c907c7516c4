package bt.hci.host;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.hci.packet.ControllerEvent.CommandComplete;
import bt.hci.packet.ControllerEvent.CommandStatus;
import bt.hci.packet.ControllerEvent.HardwareError;
import bt.hci.packet.ControllerEvent.NumberOfCompletedPackets;
import bt.hci.packet.HciCommand;
import bt.hci.packet.HciEvent;
import bt.hci.transport.H4Port;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.hci.transport.Uart;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The host's end of one controller. It belongs to one thread, on which futures complete and events
 * are handled in the order of their arrival; only the {@link #receiver} is for other threads.
 */
public final class Hci {
  /** What the owner of the controller hears. */
  public interface Observer {
    /** Every packet, in either direction. */
    void packet(HciPacket packet, boolean received);

    /** A packet was dropped for the named reason. */
    void dropped(String counter);

    /** The controller is lost or has stopped answering, and this object has closed. Called once. */
    void failed(BluetoothException cause);
  }

  /** Packets that may wait for the thread before the transport has to. */
  private static final int BACKLOG = 512;

  private final Executor thread;
  private final Executor here;
  private final Observer observer;
  private final CommandQueue commands;
  private final EarlyData early;
  private final Semaphore backlog = new Semaphore(BACKLOG);
  private final Map<Class<?>, List<Consumer<HciEvent>>> handlers = new HashMap<>();
  private final Map<Integer, AclLink> links = new HashMap<>();
  private @Nullable HciPort port;
  private volatile boolean readerMayHandle;
  private volatile boolean closed;

  /**
   * The scheduler must run its timers on the thread.
   *
   * @param here runs a task as the thread would, but in the caller's if it can
   */
  public Hci(Executor thread, Executor here, Scheduler scheduler, Observer observer) {
    this.thread = thread;
    this.here = here;
    this.observer = observer;
    this.commands = new CommandQueue(scheduler, this::transmit, this::fail);
    this.early = new EarlyData(scheduler, () -> observer.dropped("acl.no-link"));
    on(CommandComplete.class, commands::answered);
    on(CommandStatus.class, commands::answered);
    on(NumberOfCompletedPackets.class, event -> event.counts().forEach(this::completed));
    on(HardwareError.class, this::hardwareFailed);
  }

  /** What to give to the transport. */
  public HciPort.Receiver receiver() {
    return new HciPort.Receiver() {
      @Override
      public void received(HciPacket packet) {
        if (!closed) {
          backlog.acquireUninterruptibly();
          (readerMayHandle ? here : thread).execute(() -> receive(packet));
        }
      }

      @Override
      public void lost(IOException cause) {
        String why = String.valueOf(cause.getMessage());
        thread.execute(() -> fail(new BluetoothException(Reason.DISCONNECTED, why)));
      }
    };
  }

  /** Takes the port that the transport opened. */
  public void attach(HciPort opened) {
    port = opened;
    // Another kind of port may hold a lock as it delivers, and a UART's reader must not be late.
    readerMayHandle = opened instanceof H4Port && opened.uart().isEmpty();
    opened.uart().ifPresent(commands::findBaudOf);
    if (closed) {
      opened.close();
    }
  }

  /** The serial line to the controller, if it is on one. */
  public Optional<Uart> uart() {
    return Optional.ofNullable(port).flatMap(HciPort::uart);
  }

  /** Fails with {@link bt.hci.packet.HciException} if the controller gives an error code. */
  public <R> CompletableFuture<R> send(HciCommand<R> command) {
    return commands.send(command);
  }

  /** Calls the handler for each event of the type, after those that were added before it. */
  public <E extends HciEvent> Registration on(Class<E> type, Consumer<E> handler) {
    List<Consumer<HciEvent>> list =
        handlers.computeIfAbsent(type, unused -> new CopyOnWriteArrayList<>());
    Consumer<HciEvent> entry = event -> handler.accept(type.cast(event));
    list.add(entry);
    return () -> list.remove(entry);
  }

  /** Begins flow control over a set of buffers that the controller reported. */
  public AclBuffers buffers(int packetSize, int count) {
    return new AclBuffers(packetSize, count, this::transmit);
  }

  public AclLink openLink(int handle, Bearer bearer, AclBuffers buffers) {
    AclLink link = new AclLink(handle, bearer, buffers, observer::dropped);
    links.put(handle, link);
    return link;
  }

  public void closeLink(int handle) {
    AclLink link = links.remove(handle);
    if (link != null) {
      link.close();
    }
  }

  /** The command whose answer is awaited. */
  public Optional<String> outstanding() {
    return commands.outstanding();
  }

  /** Lets the controller go, and fails all commands with the cause. */
  public void close(BluetoothException cause) {
    if (closed) {
      return;
    }
    closed = true;
    backlog.release(BACKLOG);
    if (port != null) {
      port.close();
    }
    commands.close(cause);
  }

  private void hardwareFailed(HardwareError event) {
    // Stray bytes on a UART cause one, and Reset is its cure (Core 5.4, Vol 4, Part A, 4).
    if (port != null && !commands.isResetting()) {
      String why = "the controller reported hardware error 0x%02X".formatted(event.code());
      fail(new BluetoothException(Reason.FAILED, why));
    }
  }

  private void fail(BluetoothException cause) {
    if (!closed) {
      close(cause);
      observer.failed(cause);
    }
  }

  private void transmit(HciPacket packet) {
    if (port != null && !closed) {
      observer.packet(packet, false);
      port.send(packet);
    }
  }

  private void receive(HciPacket packet) {
    backlog.release();
    if (closed) {
      return;
    }
    observer.packet(packet, true);
    try {
      switch (packet.type()) {
        case EVENT -> dispatch(HciEvent.parse(packet.bytes()));
        case ACL -> receiveAcl(packet.bytes());
        default -> observer.dropped("hci.unexpected-type");
      }
    } catch (MalformedPacketException e) {
      observer.dropped(
          packet.type() == HciPacket.Type.EVENT ? "hci.malformed-event" : "acl.malformed");
    }
  }

  private void dispatch(@Nullable HciEvent event) {
    if (event != null) {
      handlers.getOrDefault(event.getClass(), List.of()).forEach(handler -> handler.accept(event));
      early.deliver(links);
    }
  }

  private void receiveAcl(byte[] bytes) {
    ByteReader in = ByteReader.littleEndian(bytes);
    int header = in.u16();
    in.skip(in.u16());
    byte[] packet = in.hasRemaining() ? Arrays.copyOf(bytes, bytes.length - in.remaining()) : bytes;
    AclLink link = links.get(header & 0x0FFF);
    // Broadcasts are not encrypted with the link's key, so they must not reach its channels.
    if (header >> 14 != 0) {
      observer.dropped("acl.no-link");
    } else if (link == null) {
      early.hold(header & 0x0FFF, packet);
    } else {
      link.received(packet);
    }
  }

  private void completed(int handle, int count) {
    AclLink link = links.get(handle);
    if (link != null) {
      link.completed(count);
    }
  }
}
