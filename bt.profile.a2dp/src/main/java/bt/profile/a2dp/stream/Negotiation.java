package bt.profile.a2dp.stream;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.io.ByteWriter;
import bt.api.state.Kept;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.Signal;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds an endpoint of the peer for each role that wants a stream, and configures it. */
@Kept
final class Negotiation implements Signalling.Requester {
  private static final Logger LOG = System.getLogger(Negotiation.class.getName());
  private static final int COLLISION_LIMIT = 3;

  private record Attempt(int localSeid, int remoteSeid, PcmFormat format) {}

  private final transient Peer peer;
  private final transient Signalling signalling;
  private final transient Streams streams;
  private final transient BiConsumer<Role, BluetoothException> giveUp;

  // Failures are for callers, and callers do not outlast an update.
  private final transient Map<Role, BluetoothException> firstFailures = new EnumMap<>(Role.class);
  private final transient Map<Role, BluetoothException> lastFailures = new EnumMap<>(Role.class);

  private final Discovery discovery;
  private final Alarm pause;
  private final Set<Role> wanted = EnumSet.noneOf(Role.class);
  private final Set<Attempt> tried = new HashSet<>();

  /** Our Set Configuration, until the peer answers. */
  private @Nullable Proposal proposed;

  private boolean collided;
  private int collisions;

  Negotiation(
      Peer peer,
      Signalling signalling,
      Codecs codecs,
      Streams streams,
      BiConsumer<Role, BluetoothException> giveUp) {
    this.peer = peer;
    this.signalling = signalling;
    this.streams = streams;
    this.giveUp = giveUp;
    discovery = new Discovery(signalling, codecs);
    pause = peer.alarm(() -> {});
  }

  void want(Role role) {
    wanted.add(role);
  }

  boolean wants(Role role) {
    return wanted.contains(role);
  }

  boolean isActive() {
    return !wanted.isEmpty() || proposed != null;
  }

  boolean isConfiguring(Role role) {
    return proposed != null && proposed.role() == role && signalling.isOpen();
  }

  /** The role has its stream, or no longer wants one. */
  void forget(Role role) {
    firstFailures.remove(role);
    lastFailures.remove(role);
    if (wanted.remove(role) && wanted.isEmpty()) {
      pause.cancel();
      collisions = 0;
      startOver();
    }
  }

  void pause(Duration length) {
    pause.set(length);
  }

  boolean isPaused() {
    return pause.isSet();
  }

  /** A peer that opened signalling keeps its turn for as long as it sends commands. */
  void peerIsBusy() {
    if (isPaused() && collisions == 0) {
      pause(Timeouts.PEERS_TURN);
    }
  }

  /** The peer's Set Configuration has crossed ours. */
  void noteCollision() {
    collided = true;
  }

  /** Starts over after a pause that differs at the two ends, unless that was tried enough. */
  boolean retryAfterCollision() {
    if (wanted.isEmpty() || ++collisions > COLLISION_LIMIT) {
      return false;
    }
    boolean first =
        peer.context().adapter().status().address().stream()
            .allMatch(own -> own.compareTo(peer.address()) < 0);
    pause(first ? Timeouts.SHORT_BACK_OFF : Timeouts.LONG_BACK_OFF);
    proposed = null;
    startOver();
    return true;
  }

  /** Keeps the reason why an attempt failed, in case no other endpoint does better. */
  void noteFailure(Role role, BluetoothException failure) {
    LOG.log(Level.INFO, failure.getMessage());
    if (wants(role)) {
      firstFailures.putIfAbsent(role, failure);
      lastFailures.put(role, failure);
    }
  }

  /** Why the role did not get its first choice. */
  Optional<BluetoothException> firstFailure(Role role) {
    return Optional.ofNullable(firstFailures.get(role));
  }

  /** The role to set up now. One at a time: a media channel does not say which stream it is for. */
  Optional<Role> due() {
    return isPaused() || !streams.all().stream().allMatch(MediaStream::isConnected)
        ? Optional.empty()
        : wanted.stream().findFirst().filter(role -> !streams.has(role));
  }

  /** Takes the next step for the role that is {@link #due}. No command is outstanding. */
  void step(Role role, PcmFormat usual, List<CodecPreference> wishes) {
    Predicate<EndpointInfo> matches = remote -> remote.sink() == (role == Role.SOURCE);
    Predicate<EndpointInfo> isFree = matches.and(remote -> !remote.inUse());
    if (!signalling.prepare() || discovery.ask(isFree, this)) {
      return;
    }
    List<EndpointInfo> free = discovery.remotes(isFree);
    for (Proposal next : discovery.proposals(role, usual, free, wishes)) {
      Configuration configuration = next.configuration();
      if (tried.add(new Attempt(next.localSeid(), next.remoteSeid(), configuration.format()))) {
        proposed = next;
        collided = false;
        ByteWriter seids = EndpointInfo.addressedTo(next.remoteSeid()).u8(next.localSeid() << 2);
        signalling.command(
            Signal.SET_CONFIGURATION, configuration.capabilities().write(seids), this);
        return;
      }
    }
    giveUp.accept(
        role, lastFailures.getOrDefault(role, noEndpoint(role, discovery.remotes(matches), free)));
  }

  @Override
  public void accepted(Signal signal, byte[] parameters) {
    if (signal == Signal.SET_CONFIGURATION) {
      MediaStream stream = streams.add(takeProposed());
      if (!wants(stream.role())) {
        stream.close();
      }
    } else if (!wanted.isEmpty()) {
      discovery.accepted(signal, parameters);
    }
  }

  @Override
  public void failed(Signal signal, BluetoothException failure) {
    if (failure.reason() == Reason.TIMEOUT) {
      LOG.log(Level.WARNING, failure.getMessage());
      if (proposed != null) {
        // The peer may have taken the configuration all the same.
        streams.add(takeProposed()).abort();
      }
      giveUpAll(failure);
    } else if (signal == Signal.SET_CONFIGURATION) {
      Role role = takeProposed().role();
      if (!collided || !retryAfterCollision()) {
        noteFailure(role, failure);
      }
    } else if (signal == Signal.DISCOVER) {
      giveUpAll(failure);
    } else if (!wanted.isEmpty()) {
      discovery.refused(signal);
      if (signal == Signal.GET_CAPABILITIES) {
        wanted.forEach(role -> noteFailure(role, failure));
      }
    }
  }

  private Proposal takeProposed() {
    Proposal taken = Objects.requireNonNull(proposed);
    proposed = null;
    return taken;
  }

  private void startOver() {
    discovery.clear();
    tried.clear();
  }

  private BluetoothException noEndpoint(
      Role role, List<EndpointInfo> matching, List<EndpointInfo> free) {
    String what = "audio " + role.opposite();
    if (matching.isEmpty()) {
      return peer.failure(Reason.UNSUPPORTED, "offers no " + what);
    }
    String subject = "the " + what + " of " + peer.address();
    return free.isEmpty()
        ? new BluetoothException(Reason.BUSY, subject + " is in use: disconnect its other device")
        : new BluetoothException(Reason.UNSUPPORTED, subject + " shares no codec setting with us");
  }

  private void giveUpAll(BluetoothException failure) {
    List.copyOf(wanted).forEach(role -> giveUp.accept(role, failure));
  }
}
