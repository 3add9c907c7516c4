package bt.core.l2cap;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The channels of one link, and the frames that arrive for them. */
final class L2capLink {
  static final int FIRST_DYNAMIC_ID = 0x0040;
  static final int CHANNEL_LIMIT = 32;

  /** LE allows no higher, and it is plenty for Classic. */
  static final int LAST_DYNAMIC_ID = 0x007F;

  private static final int CLASSIC_SIGNALLING = 0x0001;

  final Controller controller;
  final Links links;
  final Link link;
  final Signaller signaller;
  private final Map<Integer, L2capChannel> channels = new TreeMap<>();
  private int lastId = LAST_DYNAMIC_ID;

  L2capLink(Controller controller, Links links, Link link) {
    this.controller = controller;
    this.links = links;
    this.link = link;
    FixedChannel signalling =
        new FixedChannel(
            this, link.bearer() == Bearer.LE ? L2cap.LE_SIGNALLING : CLASSIC_SIGNALLING);
    this.signaller = new Signaller(signalling);
    channels.put(signalling.localId, signalling);
    signalling.open(channel -> signaller);
    signaller.serve(Signal.DISCONNECTION_REQUEST, this::disconnectionRequested);
    link.acl().onFrame(this::received);
    link.onClose(cause -> List.copyOf(channels.values()).forEach(channel -> channel.end(cause)));
  }

  /** Why the acceptor takes no channel from this peer. That is reported. */
  Optional<BluetoothException> turnAway(L2capChannel.Acceptor acceptor) {
    Optional<BluetoothException> refusal = acceptor.refusal(link.address());
    refusal.ifPresent(cause -> controller.turnedAway(link.address(), cause));
    return refusal;
  }

  void openFixed(int id, L2capChannel.Acceptor acceptor) {
    if (acceptor.refusal(link.address()).isPresent()) {
      return;
    }
    FixedChannel channel = new FixedChannel(this, id);
    channels.put(id, channel);
    channel.open(acceptor);
  }

  /** Adds a channel under a free id, if there is room. Ids go round, so late data meets no heir. */
  <C extends DynamicChannel> Optional<C> add(IntFunction<C> create) {
    if (!link.isOpen() || dynamic().size() >= CHANNEL_LIMIT) {
      return Optional.empty();
    }
    do {
      lastId = lastId == LAST_DYNAMIC_ID ? FIRST_DYNAMIC_ID : lastId + 1;
    } while (channels.containsKey(lastId));
    C channel = create.apply(lastId);
    channels.put(lastId, channel);
    return Optional.of(channel);
  }

  void remove(L2capChannel channel) {
    channels.remove(channel.localId, channel);
  }

  @Nullable L2capChannel channel(int localId) {
    return channels.get(localId);
  }

  List<DynamicChannel> dynamic() {
    return channels.values().stream()
        .filter(DynamicChannel.class::isInstance)
        .map(DynamicChannel.class::cast)
        .toList();
  }

  boolean hasRemote(int remoteId) {
    return dynamic().stream().anyMatch(channel -> channel.remoteId == remoteId);
  }

  long fixedChannelMask() {
    return channels.keySet().stream()
        .filter(id -> id < FIRST_DYNAMIC_ID)
        .mapToLong(id -> 1L << id)
        .sum();
  }

  void count(String counter) {
    controller.counters().add(counter);
  }

  private void received(ByteReader in) {
    in.skip(2);
    L2capChannel channel = channels.get(in.u16());
    if (channel == null) {
      count("l2cap.no-channel");
      return;
    }
    try {
      channel.receive(in.rest());
    } catch (MalformedPacketException e) {
      count("l2cap.malformed");
    }
  }

  private void disconnectionRequested(Signaller.Request request, ByteReader in) {
    int localId = in.u16();
    int remoteId = in.u16();
    if (!(channels.get(localId) instanceof DynamicChannel channel)) {
      request.rejectChannel(localId, remoteId);
    } else if (channel.remoteId == remoteId) {
      request.respond(ByteWriter.littleEndian().u16(localId).u16(remoteId));
      channel.end(new BluetoothException(Reason.DISCONNECTED, "closed by the device"));
    } else {
      count("l2cap.bad-signal");
    }
  }
}
