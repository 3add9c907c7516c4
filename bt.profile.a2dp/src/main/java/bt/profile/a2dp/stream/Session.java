package bt.profile.a2dp.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.MediaStream.State;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * AVDTP with one device: a signalling channel and at most one stream in each direction.
 *
 * <p>Every event changes plain data and then calls {@link #settle}, which tells the roles and sends
 * whichever command that data now calls for.
 */
final class Session {
  final Avdtp avdtp;
  final ProfileContext context;
  final Address peer;
  final Map<Role, MediaStream> streams = new EnumMap<>(Role.class);
  final Dialler dialler;
  final Negotiation negotiation;
  final CodecChange codecChange;
  final Initiator initiator;
  final Responder responder;
  @Nullable Signalling signalling;

  private final Map<Role, CompletableFuture<Void>> connects = new EnumMap<>(Role.class);
  private final Map<Role, CompletableFuture<Void>> disconnects = new EnumMap<>(Role.class);
  private final Deque<MediaStream> unannounced = new ArrayDeque<>();
  private final Alarm unused;
  private boolean openedByPeer;
  private boolean leaving;
  private boolean ended;
  private boolean settling;
  private boolean unsettled;

  Session(Avdtp avdtp, Address peer) {
    this.avdtp = avdtp;
    this.peer = peer;
    context = avdtp.context;
    unused = alarm(this::hangUp);
    dialler = new Dialler(this);
    negotiation = new Negotiation(this);
    codecChange = new CodecChange(this);
    initiator = new Initiator(this);
    responder = new Responder(this);
  }

  /** Closes a channel that has no use. */
  static Channel.Handler refuse(Channel channel) {
    channel.close();
    return packet -> {};
  }

  CompletableFuture<Void> connect(Role role) {
    MediaStream stream = streams.get(role);
    if (stream != null && stream.isConnected() && !stream.closeWanted) {
      return completedFuture(null);
    }
    CompletableFuture<Void> done = connects.computeIfAbsent(role, key -> new CompletableFuture<>());
    leaving = false;
    negotiation.want(role);
    settle();
    return done;
  }

  CompletableFuture<Void> disconnect(Role role) {
    CompletableFuture<Void> done =
        disconnects.computeIfAbsent(role, key -> new CompletableFuture<>());
    leaving = true;
    drop(role, new BluetoothException(Reason.DISCONNECTED, peer + " was disconnected meanwhile"));
    settle();
    return done;
  }

  void roleStarted(Role role) {
    if (signalling != null) {
      leaving = false;
      negotiation.want(role);
      settleSoon();
    }
  }

  /** The peer has opened a channel: for media if it is opening a stream, or else for signalling. */
  Channel.Handler incoming(Channel channel) {
    for (MediaStream stream : streams.values()) {
      if (stream.state == State.OPENING && !stream.ours) {
        return MediaHandler.attach(this, stream, channel);
      }
    }
    for (MediaStream stream : streams.values()) {
      if (stream.state == State.CONFIGURED && !stream.ours && stream.media == null) {
        return MediaHandler.attachEarly(this, stream, channel);
      }
    }
    dialler.peerDialled();
    if (signalling != null) {
      return refuse(channel);
    }
    avdtp.roles.keySet().forEach(negotiation::want);
    negotiation.pause(Timeouts.PEERS_TURN);
    return adopt(channel, true);
  }

  Channel.Handler outgoing(Channel channel) {
    return ended || signalling != null ? refuse(channel) : adopt(channel, false);
  }

  void commandCame() {
    unused.clear();
    if (openedByPeer) {
      negotiation.peerIsBusy();
    }
  }

  void signallingLost(String reason) {
    boolean crossed = dialler.takeCrossing() && streams.isEmpty();
    if ((crossed || codecChange.outlastsSignalling()) && negotiation.retryAfterCollision()) {
      List.copyOf(streams.values()).forEach(this::release);
      closeSignalling();
    } else {
      end(new BluetoothException(Reason.DISCONNECTED, "AVDTP to " + peer + " closed: " + reason));
    }
  }

  void codecsChanged() {
    for (MediaStream stream : streams.values()) {
      stream.findCodec();
      if (stream.codec != null) {
        stream.codecAlarm.clear();
      } else if (!stream.codecAlarm.isSet()) {
        stream.codecAlarm.set(Timeouts.CODEC_RETURN);
      }
      changed(stream);
    }
    settle();
  }

  /** Moves a stream whose codec has left to SBC, which every device has; or else it waits on. */
  void fallBack(MediaStream stream) {
    if (!stream.closeWanted
        && avdtp.endpoints.of(stream.role).stream()
            .anyMatch(endpoint -> endpoint.codec().type() == Endpoints.SBC)) {
      if (stream.role == Role.SOURCE && stream.isConnected()) {
        codecChange.codecLost();
      }
      stream.closeWanted = true;
      negotiation.want(stream.role);
    }
  }

  void add(MediaStream stream) {
    streams.put(stream.role, stream);
    stream.enter(State.CONFIGURED);
  }

  /** Returns the stream's endpoint to idle. */
  void release(MediaStream stream) {
    if (streams.remove(stream.role, stream)) {
      Channel media = stream.media;
      stream.media = null;
      stream.codecAlarm.clear();
      stream.enter(State.IDLE);
      if (media != null) {
        media.close();
      }
    }
  }

  /** Stops trying for a stream in this role. */
  void giveUp(Role role, BluetoothException failure) {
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
  void drop(Role role, BluetoothException failure) {
    giveUp(role, failure);
    MediaStream stream = streams.get(role);
    if (stream != null) {
      stream.closeWanted = true;
    }
  }

  void hangUp() {
    end(new BluetoothException(Reason.DISCONNECTED, "AVDTP to " + peer + " was closed"));
  }

  void end(BluetoothException failure) {
    ended = true;
    avdtp.forget(this);
    unused.clear();
    List.copyOf(streams.values()).forEach(this::release);
    closeSignalling();
    for (Role role : Role.values()) {
      giveUp(role, failure);
    }
  }

  void changed(MediaStream stream) {
    if (!unannounced.contains(stream)) {
      unannounced.add(stream);
    }
    unsettled = true;
  }

  /** An alarm after whose action the session settles. */
  Alarm alarm(Runnable action) {
    return new Alarm(
        context.scheduler(),
        () -> {
          action.run();
          settle();
        });
  }

  /** For the roles, which must not be called back while they act. */
  void settleSoon() {
    context.execute(this::settle);
  }

  void settle() {
    unsettled = true;
    if (settling) {
      return;
    }
    settling = true;
    try {
      while (unsettled) {
        unsettled = false;
        announce();
        if (!ended) {
          negotiation.dropRefusedRoles();
          sendNextCommand();
          closeIfUnused();
        }
        completeDisconnects();
      }
    } finally {
      settling = false;
    }
  }

  Map<String, Object> dump(Role role) {
    MediaStream stream = streams.get(role);
    RunningRole running = avdtp.roles.get(role);
    Map<String, Object> dump = new LinkedHashMap<>();
    dump.put("state", negotiation.wants(role) ? "CONNECTING" : State.IDLE.name());
    if (stream != null && running != null) {
      dump.putAll(stream.dump());
      dump.putAll(running.counters(stream));
    }
    Signalling.Pending pending = signalling == null ? null : signalling.pending();
    if (pending != null) {
      dump.put("awaiting", pending.signal().toString());
    }
    return dump;
  }

  /**
   * Whether a future is open, as none survives a handover, or a media channel is due, which the
   * peer's Start could overtake while both wait for the successor.
   */
  boolean isBusy() {
    return dialler.isBusy()
        || codecChange.hasCaller()
        || !connects.isEmpty()
        || !disconnects.isEmpty()
        || streams.values().stream().anyMatch(stream -> stream.state == State.OPENING);
  }

  void save(StateWriter out) {
    out.flag(openedByPeer).flag(leaving).constants(disconnects.keySet());
    unused.save(out);
    out.int32(streams.size());
    for (MediaStream stream : streams.values()) {
      SavedStream.save(stream, out);
    }
    dialler.save(out);
    negotiation.save(out);
    initiator.save(out);
    out.flag(signalling != null);
    if (signalling != null) {
      signalling.save(out.channel(signalling.channel));
    }
    codecChange.save(out);
  }

  void restore(StateReader in) {
    openedByPeer = in.flag();
    leaving = in.flag();
    for (Role role : in.constants(Role.class)) {
      disconnects.put(role, new CompletableFuture<>());
    }
    unused.restore(in);
    for (int left = in.int32(); left > 0; left--) {
      MediaStream stream = SavedStream.restore(this, in);
      streams.put(stream.role, stream);
    }
    dialler.restore(in);
    negotiation.restore(in);
    initiator.restore(in);
    if (in.flag()) {
      in.channel(channel -> adopt(channel, openedByPeer));
      Objects.requireNonNull(signalling).restore(in);
    }
    codecChange.restore(in);
    settleSoon();
  }

  private Channel.Handler adopt(Channel channel, boolean byPeer) {
    Signalling adopted = new Signalling(this, channel);
    signalling = adopted;
    openedByPeer = byPeer;
    settleSoon();
    return adopted;
  }

  private void closeSignalling() {
    Signalling open = signalling;
    signalling = null;
    if (open != null) {
      open.close();
    }
  }

  private void announce() {
    for (MediaStream stream = unannounced.poll(); stream != null; stream = unannounced.poll()) {
      RunningRole role = avdtp.roles.get(stream.role);
      if (role != null) {
        role.announce(stream);
      }
      if (stream.isConnected() && !stream.closeWanted) {
        negotiation.forget(stream.role);
        complete(connects.remove(stream.role));
      }
      if (stream.role == Role.SOURCE) {
        codecChange.announced(stream);
      }
    }
  }

  private void sendNextCommand() {
    for (MediaStream stream : List.copyOf(streams.values())) {
      if (signalling != null && signalling.pending() == null) {
        initiator.step(stream, signalling);
      }
    }
    if (signalling == null || signalling.pending() == null) {
      negotiation.step();
    }
    if (signalling != null && signalling.pending() == null) {
      codecChange.step(signalling);
    }
  }

  private void closeIfUnused() {
    if (!streams.isEmpty() || negotiation.isActive()) {
      unused.clear();
      leaving &= !disconnects.isEmpty();
    } else if (leaving || signalling == null) {
      hangUp();
    } else if (!unused.isSet()) {
      unused.set(Timeouts.UNUSED);
    }
  }

  private void completeDisconnects() {
    for (Role role : Role.values()) {
      if (!streams.containsKey(role) && !negotiation.isConfiguring(role)) {
        complete(disconnects.remove(role));
      }
    }
  }

  private static void complete(@Nullable CompletableFuture<Void> waiting) {
    if (waiting != null) {
      waiting.complete(null);
    }
  }
}
