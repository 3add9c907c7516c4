package bt.profile.avrcp.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.wire.AvctpAssembler;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.BrowsePdu;
import bt.profile.avrcp.wire.BrowseType;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.Rejection;
import java.util.Collection;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One device's browsing channel (AVRCP 1.6, 4.1.1), which lives no longer than its control channel.
 * We open it only when an application asks for a list, so the two sides seldom cross.
 */
public final class Browsing {
  static final int PSM = 0x001B;

  /** What one frame of the retransmission mode holds. */
  static final int MTU = 1008;

  /** AVRCP's least. Any item fits it, once its text is cut. */
  private static final int LEAST_MTU = 335;

  /** A device that takes 64 KiB and stops reading would otherwise have megabytes wait for it. */
  private static final int LONGEST_ANSWER = 8192;

  private final ProfileContext context;
  private final Address device;
  private final Collection<Party> parties;
  private final Peer peer;
  private @Nullable Open open;
  private @Nullable CompletableFuture<Void> opening;
  private boolean ended;

  Browsing(ProfileContext context, Address device, Collection<Party> parties, Peer peer) {
    this.context = context;
    this.device = device;
    this.parties = parties;
    this.peer = peer;
  }

  public boolean isOpen() {
    return open != null;
  }

  /** Sends a command, first opening the channel if need be, and reads the answer's parameters. */
  public <T> CompletableFuture<T> ask(
      BrowseType type, Function<ByteReader, T> reader, byte[] parameters) {
    return peer.versionSettled()
        .thenCompose(settled -> require())
        .thenCompose(
            opened ->
                open == null
                    ? failedFuture(closedError())
                    : open.requests.ask(type, reader, parameters));
  }

  /** Takes a channel that either side has opened, unless it has one or may not. */
  Channel.Handler opened(Channel channel) {
    if (open != null || ended || channel.mtu() < LEAST_MTU || peer.browsingObstacle().isPresent()) {
      return Connector.shut(channel);
    }
    Open taken = keep(channel);
    parties.forEach(Party::browsingChanged);
    return taken;
  }

  /** A device can open the channel before its records have been read. */
  void closeIfUnfit() {
    peer.browsingObstacle().ifPresent(this::drop);
  }

  void close(String reason) {
    ended = true;
    drop(reason);
  }

  Optional<Channel> channel() {
    return Optional.ofNullable(open).map(present -> present.channel);
  }

  boolean isIdle() {
    return opening == null && (open == null || open.requests.isIdle());
  }

  void save(ByteWriter out) {
    Saved.flag(out, open != null);
    if (open != null) {
      open.requests.save(out);
    }
  }

  /** Takes the next inherited channel, if it had one. */
  void restore(ByteReader in, Consumer<Channel.Acceptor> adoption) {
    if (Saved.flag(in)) {
      adoption.accept(this::keep);
      Objects.requireNonNull(open).requests.restore(in);
    }
  }

  private Open keep(Channel channel) {
    open = new Open(channel);
    return open;
  }

  private CompletableFuture<Void> require() {
    if (open != null || ended) {
      return completedFuture(null);
    }
    Optional<String> obstacle = peer.browsingObstacle();
    if (obstacle.isPresent()) {
      return failedFuture(new BluetoothException(Reason.UNSUPPORTED, obstacle.get()));
    }
    if (opening != null) {
      return opening;
    }
    CompletableFuture<Void> done = new CompletableFuture<>();
    opening = done;
    context
        .connectReliable(device, PSM, MTU, this::opened)
        .whenComplete(
            (channel, failure) -> {
              opening = null;
              // A device that was opening its own refuses ours.
              if (failure == null || open != null) {
                done.complete(null);
              } else {
                done.completeExceptionally(failure);
              }
            });
    return done;
  }

  private void drop(String reason) {
    Open last = open;
    open = null;
    if (last != null) {
      last.channel.close();
      last.requests.close(reason);
      if (!ended) {
        parties.forEach(Party::browsingChanged);
      }
    }
  }

  private static BluetoothException closedError() {
    return new BluetoothException(Reason.DISCONNECTED, "the browsing channel has closed");
  }

  private BrowsePdu answer(byte[] body, int room) {
    int id = BrowsePdu.GENERAL_REJECT;
    try {
      BrowsePdu command = BrowsePdu.parse(body);
      BrowseType type = BrowseType.of(command.id()).orElse(null);
      if (type != null) {
        id = type.id();
        for (Party party : parties) {
          Optional<byte[]> answer = party.browse(type, command.reader(), room);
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

  private final class Open implements Channel.Handler {
    private final Channel channel;
    private final Outbox outbox;
    private final BrowseRequests requests;

    Open(Channel channel) {
      this.channel = channel;
      this.outbox = new Outbox(context, channel);
      this.requests = new BrowseRequests(context, outbox);
    }

    @Override
    public void received(byte[] packet) {
      if (!equals(open)) {
        return;
      }
      AvctpMessage message =
          new AvctpAssembler()
              .accept(packet)
              .orElseThrow(() -> new MalformedPacketException("a fragment of a browsing PDU"));
      if (message.isForeignResponse()) {
        context.count("unexpected");
      } else if (message.response()) {
        requests.received(message);
      } else if (message.invalidProfile()) {
        context.count("malformed");
      } else if (message.profile() != AvctpMessage.REMOTE_CONTROL) {
        outbox.send(message.profileRefusal());
      } else {
        BrowsePdu answer =
            answer(message.body(), Math.min(channel.mtu(), LONGEST_ANSWER) - BrowsePdu.OVERHEAD);
        outbox.send(answer.toMessage(message.label(), true));
      }
    }

    @Override
    public void closed(String reason) {
      if (equals(open)) {
        drop(reason);
      }
    }
  }
}
