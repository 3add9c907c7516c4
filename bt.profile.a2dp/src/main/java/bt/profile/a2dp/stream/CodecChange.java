package bt.profile.a2dp.stream;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Device;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.avdtp.Signal;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.Findings.Candidate;
import bt.profile.a2dp.stream.MediaStream.State;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Moves our source's stream to another codec or format, while the device stays connected. */
final class CodecChange {
  private static final Logger LOG = System.getLogger(CodecChange.class.getName());

  private enum Phase {
    IDLE,
    /** Asks what the sink has, while the audio goes on. */
    SURVEYING,
    /** Nothing more is read. What was read is heard, and the stream is suspended. */
    DRAINING,
    RECONFIGURING,
    /**
     * Waits for an open stream; the {@link Negotiation} sets one up if the old one has to close.
     */
    REOPENING
  }

  private final Session session;
  private final Findings findings;
  private final Alarm drainLimit;
  private Phase phase = Phase.IDLE;

  /** Whether the outstanding command is ours. */
  private boolean asking;

  private boolean reviewDue;
  private boolean overruledPeer;

  /** What a caller has asked for; null if we only look whether the stream is still the best. */
  private @Nullable CodecPreference requested;

  private CodecPreference target = CodecPreference.NONE;
  private CodecPreference previous = CodecPreference.NONE;

  /** The new configuration, if it is for the same pair of endpoints. */
  private Endpoints.@Nullable Choice reconfiguration;

  // These two are for the caller, and callers do not outlast a handover.
  private @Nullable CompletableFuture<Void> done;
  private @Nullable BluetoothException obstacle;

  CodecChange(Session session) {
    this.session = session;
    findings = new Findings(session);
    drainLimit =
        session.alarm(
            () -> fail(new BluetoothException(Reason.TIMEOUT, session.peer + " takes no audio")));
  }

  /** Completes when the stream meets the preference, and that is stored. */
  CompletableFuture<Void> request(CodecPreference preference) {
    if (phase != Phase.IDLE) {
      return failedFuture(
          new BluetoothException(
              Reason.BUSY, "the codec of " + session.peer + " is being changed; try again"));
    }
    Optional<BluetoothException> absence =
        preference.codec().flatMap(session.avdtp.endpoints::absenceOf);
    if (absence.isPresent()) {
      return failedFuture(absence.get());
    }
    CompletableFuture<Void> result = new CompletableFuture<>();
    done = result;
    begin(preference);
    session.settleSoon();
    return result;
  }

  /** Has the stream changed if the priorities and the stored preference now call for another. */
  void review() {
    reviewDue = true;
    session.settleSoon();
  }

  /** The stream's codec has left, and the stream is about to be set up again. */
  void codecLost() {
    if (phase != Phase.REOPENING) {
      fail(new BluetoothException(Reason.FAILED, "the stream's codec was removed meanwhile"));
      target = stored();
      previous = target;
      phase = Phase.REOPENING;
    }
  }

  boolean isAsking() {
    return asking;
  }

  boolean hasCaller() {
    return done != null;
  }

  boolean isReopening() {
    return phase == Phase.REOPENING;
  }

  /** A sink may hang up when its last stream closes; BlueZ does after 1 s. Then we dial again. */
  boolean outlastsSignalling() {
    return isReopening()
        && !asking
        && !session.streams.containsKey(Role.SINK)
        && session.context.adapter().device(session.peer).filter(Device::isConnected).isPresent();
  }

  /** Whether no more audio is to be read for the stream. */
  boolean holds(MediaStream stream) {
    return phase == Phase.DRAINING
        || phase == Phase.RECONFIGURING
        || (isReopening() && stream.closeWanted);
  }

  /** What a new stream of our source should be, the best first. */
  List<CodecPreference> wishes() {
    CodecPreference stored = stored();
    List<CodecPreference> wishes =
        new ArrayList<>(isReopening() ? List.of(target, previous) : List.of());
    wishes.add(stored);
    stored.codec().map(CodecPreference.NONE::withCodec).ifPresent(wishes::add);
    wishes.add(CodecPreference.NONE);
    return wishes;
  }

  void noteFailure(BluetoothException failure) {
    if (isReopening() && obstacle == null) {
      obstacle = failure;
    }
  }

  /** The role has just been told of the stream. */
  void announced(MediaStream stream) {
    if (!stream.isConnected() || stream.closeWanted) {
      if (!isReopening()) {
        fail(new BluetoothException(Reason.DISCONNECTED, session.peer + " closed the stream"));
      } else if (stream.state == State.IDLE) {
        session.negotiation.pause(Timeouts.REOPEN);
      }
    } else if (isReopening()) {
      conclude(stream);
    } else if (!stream.ours && !overruledPeer && phase == Phase.IDLE) {
      // Only once, lest a sink that insists on its own choice be fought for ever.
      overruledPeer = true;
      reviewDue |= !stream.meets(stored());
    }
  }

  /** Sends the next command, if one is due. No command is outstanding. */
  void step(Signalling signalling) {
    MediaStream stream = session.streams.get(Role.SOURCE);
    RunningRole running = session.avdtp.roles.get(Role.SOURCE);
    if (stream == null
        || running == null
        || !stream.isConnected()
        || stream.closeWanted
        || session.negotiation.isActive()) {
      return;
    }
    if (phase == Phase.IDLE && reviewDue) {
      reviewDue = false;
      begin(null);
    }
    if (phase == Phase.SURVEYING && session.dialler.prepare()) {
      Predicate<EndpointInfo> usable =
          remote -> remote.sink() && (!remote.inUse() || remote.seid() == stream.remoteSeid);
      asking = findings.ask(usable, signalling);
      if (!asking) {
        decide(stream, running, findings.remotes(usable));
      }
    } else if (phase == Phase.DRAINING
        && !stream.playing
        && (stream.state == State.OPEN || stream.suspendRefused)) {
      apply(stream, signalling);
    }
  }

  void answered(Signal signal, Message answer) {
    asking = false;
    if (signal == Signal.RECONFIGURE) {
      reconfigured(answer);
    } else if (phase == Phase.SURVEYING) {
      findings
          .answered(signal, answer)
          .filter(refusal -> signal == Signal.DISCOVER)
          .ifPresent(this::fail);
    }
  }

  void timedOut(BluetoothException failure) {
    asking = false;
    if (phase == Phase.RECONFIGURING) {
      // Which configuration the sink now has is unknown.
      MediaStream stream = stream();
      reopen(stream);
      session.initiator.abort(stream);
    } else if (phase == Phase.SURVEYING) {
      fail(failure);
    }
  }

  /** Ends a change that is under way. */
  void fail(BluetoothException failure) {
    if (phase == Phase.IDLE) {
      return;
    }
    LOG.log(Level.INFO, "cannot change the codec: " + failure.getMessage());
    boolean wasReopening = isReopening();
    finish().completeExceptionally(failure);
    MediaStream stream = session.streams.get(Role.SOURCE);
    RunningRole running = session.avdtp.roles.get(Role.SOURCE);
    if (stream != null && stream.isConnected()) {
      session.changed(stream);
    } else if (wasReopening && running != null) {
      running.reportClosed(session.peer);
    }
  }

  void save(StateWriter out) {
    out.constant(phase).flag(asking).flag(reviewDue).flag(overruledPeer);
    if (phase != Phase.IDLE) {
      drainLimit.save(out);
      findings.save(out);
      out.preference(target).preference(previous).flag(requested != null);
      if (requested != null) {
        out.preference(requested);
      }
      out.flag(reconfiguration != null);
      if (reconfiguration != null) {
        reconfiguration.save(out);
      }
    }
  }

  void restore(StateReader in) {
    phase = in.constant(Phase.class);
    asking = in.flag();
    reviewDue = in.flag();
    overruledPeer = in.flag();
    if (phase != Phase.IDLE) {
      drainLimit.restore(in);
      findings.restore(in);
      target = in.preference();
      previous = in.preference();
      requested = in.flag() ? in.preference() : null;
      reconfiguration = in.flag() ? Endpoints.Choice.restore(in) : null;
    }
  }

  private void begin(@Nullable CodecPreference preference) {
    requested = preference;
    phase = Phase.SURVEYING;
  }

  private void decide(MediaStream stream, RunningRole running, List<EndpointInfo> usable) {
    // The endpoint that is in use goes first, as it may do without closing.
    List<EndpointInfo> remotes =
        usable.stream()
            .sorted(Comparator.comparing(remote -> remote.seid() != stream.remoteSeid))
            .toList();
    List<Candidate> candidates =
        findings.candidates(running, remotes, requested == null ? wishes() : List.of(requested));
    if (candidates.isEmpty()) {
      fail(findings.lack(running, remotes, requested == null ? CodecPreference.NONE : requested));
      return;
    }
    Candidate best = candidates.get(0);
    previous = exactly(stream.codecName(), stream.format());
    target = exactly(best.local().codec().name(), best.choice().format());
    boolean sameCodec = best.local().seid() == stream.localSeid;
    boolean noGain = requested == null && (stream.meets(stored()) || !best.meets(stored()));
    if (target.equals(previous) || (sameCodec && noGain)) {
      succeed();
      return;
    }
    if (sameCodec && best.remoteSeid() == stream.remoteSeid) {
      reconfiguration = best.choice();
    }
    phase = Phase.DRAINING;
    drainLimit.set(stream.delay().plus(Timeouts.DRAIN));
    session.changed(stream);
  }

  private void apply(MediaStream stream, Signalling signalling) {
    drainLimit.clear();
    if (reconfiguration == null || !stream.reconfigurable || stream.state != State.OPEN) {
      reopen(stream);
      return;
    }
    phase = Phase.RECONFIGURING;
    asking = true;
    signalling.command(
        Signal.RECONFIGURE,
        reconfiguration.configuration().writeCodec(EndpointInfo.addressedTo(stream.remoteSeid)),
        null);
  }

  private void reconfigured(Message answer) {
    if (phase != Phase.RECONFIGURING) {
      return;
    }
    MediaStream stream = stream();
    if (answer.type() == Message.Type.ACCEPT) {
      stream.reconfigure(Objects.requireNonNull(reconfiguration));
      awaitStream(stream);
    } else {
      LOG.log(Level.INFO, Initiator.refusal(session.peer, Signal.RECONFIGURE, answer).getMessage());
      reopen(stream);
    }
  }

  private void reopen(MediaStream stream) {
    stream.closeWanted = true;
    awaitStream(stream);
  }

  private void awaitStream(MediaStream stream) {
    phase = Phase.REOPENING;
    session.negotiation.want(Role.SOURCE);
    session.changed(stream);
  }

  private void conclude(MediaStream stream) {
    if (stream.meets(target)) {
      succeed();
      return;
    }
    String cause =
        obstacle == null ? session.peer + " did not take " + target : obstacle.getMessage();
    fail(
        new BluetoothException(
            obstacle == null ? Reason.REFUSED : obstacle.reason(),
            cause + "; it uses " + exactly(stream.codecName(), stream.format())));
  }

  private void succeed() {
    CodecPreference met = requested;
    CompletableFuture<Void> result = finish();
    RunningRole running = session.avdtp.roles.get(Role.SOURCE);
    if (met != null && running != null) {
      running
          .remember(session.peer, met)
          .whenComplete(
              (stored, failure) -> {
                if (failure == null) {
                  result.complete(null);
                } else {
                  result.completeExceptionally(failure);
                }
              });
    }
  }

  /** Returns to idle, and gives the caller's future. */
  private CompletableFuture<Void> finish() {
    CompletableFuture<Void> result = done == null ? new CompletableFuture<>() : done;
    phase = Phase.IDLE;
    drainLimit.clear();
    findings.clear();
    requested = null;
    reconfiguration = null;
    obstacle = null;
    done = null;
    return result;
  }

  private MediaStream stream() {
    return Objects.requireNonNull(session.streams.get(Role.SOURCE));
  }

  private CodecPreference stored() {
    RunningRole running = session.avdtp.roles.get(Role.SOURCE);
    return running == null ? CodecPreference.NONE : running.preference(session.peer);
  }

  private static CodecPreference exactly(String codec, PcmFormat format) {
    return CodecPreference.NONE
        .withCodec(codec)
        .withSampleRate(format.sampleRate())
        .withChannels(format.channels());
  }
}
