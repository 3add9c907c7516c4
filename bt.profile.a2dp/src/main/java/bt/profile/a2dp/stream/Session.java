package bt.profile.a2dp.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Device;
import bt.api.audio.CodecPreference;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.stream.MediaStream.State;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * AVDTP with one device: a signalling channel and at most one stream in each direction.
 *
 * <p>Every event changes plain data and then calls {@link #settle}, which tells the roles and has
 * each part send whichever command its data now calls for.
 */
final class Session implements Signalling.Listener, MediaStream.Listener, Restorable {
  private final Peer peer;
  private final Codecs codecs;
  private final Map<Role, StreamUser> users;
  private final Consumer<Session> forget;
  private final Responder responder;
  private final @Kept Streams streams;
  private final @Kept Negotiation negotiation;
  private final @Kept CodecChange codecChange;

  /** After the parts that send commands, as it refers to the one that awaits an answer. */
  private final @Kept Signalling signalling;

  private final @Kept Alarm unused;

  /** The roles that we disconnect. If that leaves no stream, signalling closes at once. */
  private final @Kept Set<Role> leaving = EnumSet.noneOf(Role.class);

  private final Map<Role, CompletableFuture<Void>> connects = new EnumMap<>(Role.class);
  private final Map<Role, CompletableFuture<Void>> disconnects = new EnumMap<>(Role.class);
  private final Deque<MediaStream> unannounced = new ArrayDeque<>();
  private boolean ended;
  private boolean settling;
  private boolean unsettled;

  Session(
      ProfileContext context,
      Address device,
      Codecs codecs,
      Map<Role, StreamUser> users,
      Consumer<Session> forget) {
    this.codecs = codecs;
    this.users = users;
    this.forget = forget;
    peer = new Peer(context, device, this::settle);
    unused = peer.alarm(this::hangUp);
    signalling = new Signalling(peer, this);
    streams = new Streams(codecs, origin -> new MediaStream(peer, signalling, this, origin));
    negotiation = new Negotiation(peer, signalling, codecs, streams, this::giveUp);
    responder = new Responder(peer, codecs, users, streams, negotiation);
    codecChange =
        new CodecChange(
            peer, signalling, codecs, streams, negotiation, () -> users.get(Role.SOURCE));
  }

  CompletableFuture<Void> connect(Role role) {
    MediaStream stream = streams.get(role);
    if (stream != null && stream.isEstablished()) {
      return completedFuture(null);
    }
    CompletableFuture<Void> done = connects.computeIfAbsent(role, key -> new CompletableFuture<>());
    leaving.clear();
    negotiation.want(role);
    settle();
    return done;
  }

  CompletableFuture<Void> disconnect(Role role) {
    CompletableFuture<Void> done =
        disconnects.computeIfAbsent(role, key -> new CompletableFuture<>());
    leaving.add(role);
    drop(role, peer.failure(Reason.DISCONNECTED, "was disconnected meanwhile"));
    settle();
    return done;
  }

  void roleStarted(Role role) {
    if (signalling.isOpen()) {
      leaving.clear();
      negotiation.want(role);
      peer.settleSoon();
    }
  }

  CodecChange codecChange() {
    return codecChange;
  }

  void codecsChanged() {
    streams.all().forEach(stream -> stream.setCodec(codecs.named(stream.codecName())));
    settle();
  }

  /** The peer has opened a channel: for media if it is opening a stream, or else for signalling. */
  Channel.Handler incoming(Channel channel) {
    Optional<MediaStream> awaiting =
        streams
            .find(stream -> stream.awaitsPeersChannel() && stream.state() == State.OPENING)
            .or(() -> streams.find(MediaStream::awaitsPeersChannel));
    if (awaiting.isPresent()) {
      return awaiting.get().attach(channel);
    }
    if (!signalling.isOpen()) {
      users.keySet().forEach(negotiation::want);
      negotiation.pause(Timeouts.PEERS_TURN);
    }
    return signalling.incoming(channel);
  }

  void hangUp() {
    end(closure("was closed"));
  }

  /**
   * Whether a caller waits, as none outlasts an update, or a media channel is due, which the peer's
   * Start could overtake while both wait for the successor.
   */
  boolean isBusy() {
    return !connects.isEmpty() || !disconnects.isEmpty() || streams.isAnyOpening();
  }

  Map<String, Object> dump(Role role) {
    MediaStream stream = streams.get(role);
    Map<String, Object> dump = new LinkedHashMap<>();
    dump.put("state", negotiation.wants(role) ? "CONNECTING" : State.IDLE.name());
    if (stream != null) {
      dump.putAll(stream.dump());
    }
    signalling.awaited().ifPresent(signal -> dump.put("awaiting", signal.toString()));
    return dump;
  }

  @Override
  public Optional<Message> answer(Message command) {
    unused.cancel();
    if (signalling.wasOpenedByPeer()) {
      negotiation.peerIsBusy();
    }
    return responder.answer(command);
  }

  @Override
  public void signallingLost(String reason, boolean crossed) {
    // A sink may hang up when its last stream closes; BlueZ does after 1 s. Then we connect again.
    boolean betweenStreams =
        codecChange.isReopening()
            && !streams.has(Role.SINK)
            && peer.context()
                .adapter()
                .device(peer.address())
                .filter(Device::isConnected)
                .isPresent();
    boolean mayRetry = betweenStreams || (crossed && streams.all().isEmpty());
    if (mayRetry && negotiation.retryAfterCollision()) {
      streams.all().forEach(MediaStream::release);
    } else {
      end(closure("closed: " + reason));
    }
  }

  @Override
  public void unreachable(BluetoothException failure) {
    if (!negotiation.isPaused()) {
      end(failure);
    }
  }

  @Override
  public void changed(MediaStream stream) {
    if (stream.state() == State.IDLE) {
      streams.remove(stream);
    }
    if (!unannounced.contains(stream)) {
      unannounced.add(stream);
    }
    unsettled = true;
  }

  @Override
  public void failed(MediaStream stream, BluetoothException failure) {
    negotiation.noteFailure(stream.role(), failure);
  }

  /**
   * Moves the stream to another codec if SBC is there, which every device has; or else waits on.
   */
  @Override
  public void codecLost(MediaStream stream) {
    if (stream.isCloseWanted() || codecs.usable().stream().noneMatch(Codec::isMandatory)) {
      return;
    }
    if (stream.role() == Role.SOURCE && stream.isConnected()) {
      codecChange.replace(stream);
    } else {
      stream.close();
      negotiation.want(stream.role());
    }
  }

  @Override
  public void restored() {
    peer.settleSoon();
  }

  private void settle() {
    unsettled = true;
    if (settling) {
      return;
    }
    settling = true;
    try {
      while (unsettled) {
        unsettled = false;
        while (!unannounced.isEmpty()) {
          announce(unannounced.remove());
        }
        if (!ended) {
          users.forEach(this::dropIfRefused);
          sendNextCommand();
          closeIfUnused();
        }
        for (Role role : Role.values()) {
          if (isIdle(role)) {
            complete(disconnects.remove(role));
          }
        }
      }
    } finally {
      settling = false;
    }
  }

  private void announce(MediaStream stream) {
    Role role = stream.role();
    StreamUser user = users.get(role);
    if (user != null) {
      user.announce(stream);
      if (!stream.isConnected() && !(role == Role.SOURCE && codecChange.isReopening())) {
        user.disconnected(peer.address());
      }
    }
    if (role == Role.SOURCE) {
      codecChange.announced(stream);
    }
    if (stream.isEstablished()) {
      negotiation.forget(role);
      complete(connects.remove(role));
    }
  }

  /** Ends a set-up that the role may not have. The core disconnects streams that are open. */
  private void dropIfRefused(Role role, StreamUser user) {
    MediaStream stream = streams.get(role);
    boolean opening =
        stream != null && !stream.isConnected() && !stream.isEnding() && !stream.isCloseWanted();
    if (opening || negotiation.wants(role)) {
      user.refusal(peer.address()).ifPresent(refusal -> drop(role, refusal));
    }
  }

  private void sendNextCommand() {
    for (MediaStream stream : streams.all()) {
      if (signalling.isFree()) {
        stream.step(!streams.isAnyOpening());
      }
    }
    if (signalling.awaited().isEmpty()) {
      negotiation.due().ifPresent(this::negotiate);
    }
    if (signalling.isFree()) {
      codecChange.step();
    }
  }

  private void negotiate(Role role) {
    StreamUser user = users.get(role);
    if (user != null) {
      List<CodecPreference> wishes =
          role == Role.SOURCE ? codecChange.wishes() : List.of(CodecPreference.NONE);
      negotiation.step(role, user.preferredFormat(), wishes);
    }
  }

  private void closeIfUnused() {
    if (!streams.all().isEmpty() || negotiation.isActive()) {
      unused.cancel();
      leaving.removeIf(this::isIdle);
    } else if (!leaving.isEmpty() || !signalling.isOpen()) {
      hangUp();
    } else if (!unused.isSet()) {
      unused.set(Timeouts.UNUSED);
    }
  }

  private boolean isIdle(Role role) {
    return !streams.has(role) && !negotiation.isConfiguring(role);
  }

  /** Stops trying for a stream in this role. */
  private void giveUp(Role role, BluetoothException failure) {
    negotiation.forget(role);
    if (role == Role.SOURCE) {
      codecChange.fail(failure);
    }
    CompletableFuture<Void> waiting = connects.remove(role);
    if (waiting != null) {
      waiting.completeExceptionally(failure);
    }
    unsettled = true;
  }

  /** Gives the role up, and closes its stream. */
  private void drop(Role role, BluetoothException failure) {
    giveUp(role, failure);
    streams.find(stream -> stream.role() == role).ifPresent(MediaStream::close);
  }

  private void end(BluetoothException failure) {
    ended = true;
    forget.accept(this);
    unused.cancel();
    streams.all().forEach(MediaStream::release);
    signalling.end();
    for (Role role : Role.values()) {
      giveUp(role, failure);
    }
  }

  private BluetoothException closure(String how) {
    return new BluetoothException(Reason.DISCONNECTED, "AVDTP to " + peer.address() + " " + how);
  }

  private static void complete(@Nullable CompletableFuture<Void> waiting) {
    if (waiting != null) {
      waiting.complete(null);
    }
  }
}
