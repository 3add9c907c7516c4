package bt.profile.avrcp.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.profile.avrcp.transaction.AvctpChannel;
import bt.profile.avrcp.transaction.CommandQueue;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.BrowsePdu;
import bt.profile.avrcp.wire.BrowseType;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.Rejection;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * One device's browsing channel (AVRCP 1.6, 4.1.1), which lives no longer than its control channel.
 * We open it only when an application asks for a list, so the two sides seldom cross.
 */
public final class BrowsingChannel {
  /** Its MTU is what one frame of the retransmission mode holds. */
  public static final Endpoint ENDPOINT = Endpoint.l2cap(0x001B).mtu(1008).reliable();

  /** A phone may have to wake an application and read its library. */
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  /** AVRCP's least. Any item fits it, once its text is cut. */
  private static final int LEAST_MTU = 335;

  /** A device that takes 64 KiB and stops reading would otherwise have megabytes wait for it. */
  private static final int LONGEST_ANSWER = 8192;

  private final ProfileContext context;
  private final Address device;
  private final Collection<RoleHandler> handlers;
  private final PeerFeatures peer;

  /** At most one. */
  private final @Kept KeptMap<Channel, Open> open = new KeptMap<>(Open::new);

  private CompletableFuture<?> opening = completedFuture(null);
  private boolean ended;

  BrowsingChannel(
      ProfileContext context, Address device, Collection<RoleHandler> handlers, PeerFeatures peer) {
    this.context = context;
    this.device = device;
    this.handlers = handlers;
    this.peer = peer;
  }

  public boolean isOpen() {
    return !open.isEmpty();
  }

  /** Sends a command, first opening the channel if need be, and reads the answer's parameters. */
  public <T> CompletableFuture<T> ask(
      BrowseType type, Function<ByteReader, T> reader, byte[] parameters) {
    return peer.require(PeerFeatures::browsingObstacle)
        .thenCompose(allowed -> connect())
        .thenCompose(opened -> present().ask(type, reader, parameters));
  }

  /** Takes a channel that either side has opened, unless it has one or may not. */
  public Channel.Handler opened(Channel channel) {
    if (isOpen() || ended || channel.mtu() < LEAST_MTU || peer.browsingObstacle().isPresent()) {
      return channel.refuse();
    }
    Open taken = open.obtain(channel);
    handlers.forEach(RoleHandler::browsingChanged);
    return taken;
  }

  void close(String reason) {
    ended = true;
    drop(reason);
  }

  void drop(String reason) {
    List.copyOf(open.values()).forEach(present -> present.closed(reason));
  }

  boolean isIdle() {
    return open.values().stream().allMatch(present -> present.commands.isIdle());
  }

  private CompletableFuture<?> connect() {
    if (isOpen() || ended) {
      return completedFuture(null);
    }
    if (opening.isDone()) {
      // A device that was opening its own refuses ours.
      opening =
          context
              .connect(device, ENDPOINT, this::opened)
              .exceptionallyCompose(
                  failure -> isOpen() ? completedFuture(null) : failedFuture(failure));
    }
    return opening;
  }

  private Open present() {
    if (!isOpen()) {
      throw new BluetoothException(Reason.DISCONNECTED, "the browsing channel has closed");
    }
    return open.values().iterator().next();
  }

  private BrowsePdu answer(byte[] body, int room) {
    int id = BrowsePdu.GENERAL_REJECT;
    try {
      BrowsePdu command = BrowsePdu.parse(body);
      BrowseType type = BrowseType.of(command.id()).orElse(null);
      if (type != null) {
        id = type.id();
        for (RoleHandler handler : handlers) {
          Optional<byte[]> answer = handler.browse(type, command.reader(), room);
          if (answer.isPresent()) {
            return new BrowsePdu(id, answer.get());
          }
        }
      }
      return BrowsePdu.error(BrowsePdu.GENERAL_REJECT, ErrorStatus.INVALID_COMMAND);
    } catch (Rejection e) {
      return BrowsePdu.error(id, e.status());
    } catch (MalformedPacketException e) {
      context.count("malformed");
      return BrowsePdu.error(id, ErrorStatus.PARAMETER_CONTENT_ERROR);
    }
  }

  private static ByteReader parametersIn(BrowseType type, AvctpMessage response) {
    BrowsePdu answer = BrowsePdu.parse(response.body());
    if (answer.id() == BrowsePdu.GENERAL_REJECT) {
      throw new BluetoothException(Reason.UNSUPPORTED, "is not implemented by the device");
    } else if (answer.id() != type.id()) {
      throw new MalformedPacketException("it holds another PDU");
    }
    return answer.reader();
  }

  private final class Open implements Channel.Handler {
    private final Channel channel;
    private final AvctpChannel avctp;
    private final @Kept CommandQueue commands;

    Open(Channel channel) {
      this.channel = channel;
      this.avctp = new AvctpChannel(context, channel);
      this.commands = new CommandQueue(context, avctp, TIMEOUT, Set.of());
    }

    <T> CompletableFuture<T> ask(
        BrowseType type, Function<ByteReader, T> reader, byte[] parameters) {
      return commands.ask(
          type.title(),
          new BrowsePdu(type.id(), parameters).toBytes(),
          CommandQueue.Turn.LAST,
          response -> reader.apply(parametersIn(type, response)));
    }

    @Override
    public void received(byte[] packet) {
      if (open.containsKey(channel)) {
        avctp.dispatch(packet, commands::received, this::respond);
      }
    }

    @Override
    public void closed(String reason) {
      if (open.remove(channel) != null) {
        channel.close();
        commands.close(reason);
        if (!ended) {
          handlers.forEach(RoleHandler::browsingChanged);
        }
      }
    }

    private void respond(AvctpMessage command) {
      int room = Math.min(channel.mtu(), LONGEST_ANSWER) - BrowsePdu.OVERHEAD;
      avctp.send(AvctpMessage.of(command.label(), true, answer(command.body(), room).toBytes()));
    }
  }
}
