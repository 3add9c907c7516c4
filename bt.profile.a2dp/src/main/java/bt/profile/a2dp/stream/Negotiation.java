package bt.profile.a2dp.stream;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.audio.CodecPreference;
import bt.api.io.ByteWriter;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.avdtp.Signal;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds an endpoint of the peer for each role that wants a stream, and configures it. */
final class Negotiation {
  private static final Logger LOG = System.getLogger(Negotiation.class.getName());
  private static final int COLLISION_LIMIT = 3;

  private final Session session;
  private final Alarm pause;
  private final Set<Role> wanted = EnumSet.noneOf(Role.class);
  private final Findings findings;
  private final Map<Role, BluetoothException> failures = new EnumMap<>(Role.class);

  /** The stream in our Set Configuration, until the peer answers. */
  private @Nullable MediaStream proposed;

  private boolean collided;
  private int collisions;

  Negotiation(Session session) {
    this.session = session;
    findings = new Findings(session);
    pause = session.alarm(() -> {});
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
    return proposed != null && proposed.role == role && session.signalling != null;
  }

  /** The role has its stream, or no longer wants one. */
  void forget(Role role) {
    failures.remove(role);
    if (wanted.remove(role) && wanted.isEmpty()) {
      pause.clear();
      collisions = 0;
      findings.clear();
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
        session
            .context
            .adapter()
            .status()
            .address()
            .map(own -> own.compareTo(session.peer) < 0)
            .orElse(true);
    pause(first ? Timeouts.SHORT_BACK_OFF : Timeouts.LONG_BACK_OFF);
    proposed = null;
    findings.clear();
    return true;
  }

  /** Keeps the reason why an attempt failed, in case no other endpoint does better. */
  void noteFailure(Role role, BluetoothException failure) {
    LOG.log(Level.INFO, failure.getMessage());
    if (wants(role)) {
      failures.put(role, failure);
    }
    if (role == Role.SOURCE) {
      session.codecChange.noteFailure(failure);
    }
  }

  /** Ends each set-up that its role may not have. The core disconnects streams that are open. */
  void dropRefusedRoles() {
    for (RunningRole running : session.avdtp.roles.values()) {
      MediaStream stream = session.streams.get(running.role);
      boolean opening =
          stream != null && !stream.isConnected() && !stream.isEnding() && !stream.closeWanted;
      if (opening || wants(running.role)) {
        running.refusal(session.peer).ifPresent(refusal -> session.drop(running.role, refusal));
      }
    }
  }

  /** Sends the next command, if one is due. No command is outstanding. */
  void step() {
    // One stream at a time: a media channel does not say which stream it is for.
    if (wanted.isEmpty()
        || isPaused()
        || !session.streams.values().stream().allMatch(MediaStream::isConnected)) {
      return;
    }
    Role role = wanted.iterator().next();
    RunningRole running = session.avdtp.roles.get(role);
    if (running == null || session.streams.containsKey(role) || !session.dialler.prepare()) {
      return;
    }
    Signalling signalling = Objects.requireNonNull(session.signalling);
    Predicate<EndpointInfo> matches = remote -> remote.sink() == (role == Role.SOURCE);
    Predicate<EndpointInfo> isFree = matches.and(remote -> !remote.inUse());
    List<EndpointInfo> free = findings.remotes(isFree);
    if (!findings.ask(isFree, signalling) && !propose(running, free, signalling)) {
      session.giveUp(
          role, failures.getOrDefault(role, noEndpoint(role, findings.remotes(matches), free)));
    }
  }

  void answered(Signal signal, Message answer) {
    if (signal == Signal.SET_CONFIGURATION) {
      configured(answer);
    } else if (wanted.isEmpty()) {
      findings.clear();
    } else if (signal == Signal.DISCOVER) {
      findings.answered(signal, answer).ifPresent(this::giveUpAll);
    } else {
      findings
          .answered(signal, answer)
          .ifPresent(refusal -> wanted.forEach(role -> noteFailure(role, refusal)));
    }
  }

  void timedOut(BluetoothException failure) {
    LOG.log(Level.WARNING, failure.getMessage());
    MediaStream stream = proposed;
    proposed = null;
    if (stream != null) {
      // The peer may have taken the configuration all the same.
      session.add(stream);
      session.initiator.abort(stream);
    }
    giveUpAll(failure);
  }

  /** Without the failures: they are for a caller of connect, and callers do not carry over. */
  void save(StateWriter out) {
    pause.save(out);
    out.constants(wanted).flag(collided).int32(collisions);
    out.flag(proposed != null);
    if (proposed != null) {
      SavedStream.save(proposed, out);
    }

    findings.save(out);
  }

  void restore(StateReader in) {
    pause.restore(in);
    wanted.addAll(in.constants(Role.class));
    collided = in.flag();
    collisions = in.int32();
    proposed = in.flag() ? SavedStream.restore(session, in) : null;

    findings.restore(in);
  }

  private boolean propose(RunningRole running, List<EndpointInfo> free, Signalling signalling) {
    List<CodecPreference> wishes =
        running.role == Role.SOURCE ? session.codecChange.wishes() : List.of(CodecPreference.NONE);
    for (Findings.Candidate candidate : findings.candidates(running, free, wishes)) {
      if (findings.isFirstTry(candidate)) {
        Endpoints.Choice choice = candidate.choice();
        proposed =
            new MediaStream(session, candidate.local(), candidate.remoteSeid(), choice, true);
        proposed.peerOffer = candidate.offer();
        collided = false;
        ByteWriter seids =
            EndpointInfo.addressedTo(candidate.remoteSeid()).u8(candidate.local().seid() << 2);
        signalling.command(Signal.SET_CONFIGURATION, choice.configuration().write(seids), null);
        return true;
      }
    }
    return false;
  }

  private void configured(Message answer) {
    MediaStream stream = Objects.requireNonNull(proposed);
    proposed = null;
    if (answer.type() == Message.Type.ACCEPT) {
      stream.closeWanted = !wants(stream.role);
      session.add(stream);
      // The codec may have been replaced while the answer was on its way.
      session.codecsChanged();
    } else if (!collided || !retryAfterCollision()) {
      noteFailure(stream.role, Initiator.refusal(session.peer, Signal.SET_CONFIGURATION, answer));
    }
  }

  private BluetoothException noEndpoint(
      Role role, List<EndpointInfo> matching, List<EndpointInfo> free) {
    String what = "audio " + role.opposite();
    if (matching.isEmpty()) {
      return new BluetoothException(Reason.UNSUPPORTED, session.peer + " offers no " + what);
    }
    String subject = "the " + what + " of " + session.peer;
    return free.isEmpty()
        ? new BluetoothException(Reason.BUSY, subject + " is in use: disconnect its other device")
        : new BluetoothException(Reason.UNSUPPORTED, subject + " shares no codec setting with us");
  }

  private void giveUpAll(BluetoothException failure) {
    List.copyOf(wanted).forEach(role -> session.giveUp(role, failure));
  }
}
