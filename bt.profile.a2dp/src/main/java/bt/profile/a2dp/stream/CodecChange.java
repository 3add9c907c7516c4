package bt.profile.a2dp.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.state.Kept;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.Signal;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Moves our source's stream to another codec or format, while the device stays connected. */
@Kept
final class CodecChange implements Signalling.Requester {
  private static final Logger LOG = System.getLogger(CodecChange.class.getName());

  private enum Phase {
    IDLE,
    /** Asks what the sink has, while the audio goes on. */
    DISCOVERING,
    /** Nothing more is read. What was read is heard, and the stream is suspended. */
    DRAINING,
    RECONFIGURING,
    /** Waits for an open stream, which the negotiation sets up if the old one has to close. */
    REOPENING
  }

  private final transient Peer peer;
  private final transient Signalling signalling;
  private final transient Streams streams;
  private final transient Negotiation negotiation;
  private final transient Supplier<@Nullable StreamUser> source;

  /** Completes at the end of a change, with the storing of the preference. */
  private transient CompletableFuture<CompletableFuture<Void>> done = new CompletableFuture<>();

  private final Discovery discovery;
  private final Alarm drainLimit;
  private Phase phase = Phase.IDLE;
  private boolean reviewDue;
  private boolean overruledPeer;

  /** What a caller has asked for; null if we only look whether the stream is still the best. */
  private @Nullable CodecPreference requested;

  private CodecPreference target = CodecPreference.NONE;
  private CodecPreference previous = CodecPreference.NONE;

  /** The new configuration, if it is for the same pair of endpoints. */
  private @Nullable Configuration reconfiguration;

  CodecChange(
      Peer peer,
      Signalling signalling,
      Codecs codecs,
      Streams streams,
      Negotiation negotiation,
      Supplier<@Nullable StreamUser> source) {
    this.peer = peer;
    this.signalling = signalling;
    this.streams = streams;
    this.negotiation = negotiation;
    this.source = source;
    discovery = new Discovery(signalling, codecs);
    drainLimit = peer.alarm(() -> fail(peer.failure(Reason.TIMEOUT, "takes no audio")));
  }

  /** Completes when the stream meets the preference, and that is stored. */
  CompletableFuture<Void> request(CodecPreference preference) {
    if (phase != Phase.IDLE) {
      return failedFuture(
          new BluetoothException(
              Reason.BUSY, "the codec of " + peer.address() + " is being changed; try again"));
    }
    requested = preference;
    phase = Phase.DISCOVERING;
    peer.settleSoon();
    return done.thenCompose(stored -> stored);
  }

  /** Has the stream changed if the priorities and the stored preference now call for another. */
  void review() {
    reviewDue = isReopening() || streams.has(Role.SOURCE);
    peer.settleSoon();
  }

  /** The stream's codec has left, so it is set up again with another. */
  void replace(MediaStream stream) {
    if (!isReopening()) {
      fail(new BluetoothException(Reason.FAILED, "the stream's codec was removed meanwhile"));
      target = stored();
      previous = target;
    }
    reopen(stream);
  }

  boolean isReopening() {
    return phase == Phase.REOPENING;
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

  /** The source has just been told of its stream. */
  void announced(MediaStream stream) {
    if (!stream.isEstablished()) {
      if (!isReopening()) {
        fail(peer.failure(Reason.DISCONNECTED, "closed the stream"));
      } else if (stream.state() == MediaStream.State.IDLE) {
        negotiation.pause(Timeouts.REOPEN);
      }
    } else if (isReopening()) {
      conclude(stream);
    } else if (!stream.origin().isOurs() && !overruledPeer && phase == Phase.IDLE) {
      // Only once, lest a sink that insists on its own choice be fought for ever.
      overruledPeer = true;
      reviewDue |= !stream.meets(stored());
    }
  }

  /** Sends the next command, if one is due. No command is outstanding. */
  void step() {
    MediaStream stream = streams.get(Role.SOURCE);
    StreamUser user = source.get();
    if (stream == null || user == null || !stream.isEstablished() || negotiation.isActive()) {
      return;
    }
    if (phase == Phase.IDLE && reviewDue) {
      reviewDue = false;
      phase = Phase.DISCOVERING;
    }
    if (phase == Phase.DISCOVERING && signalling.prepare()) {
      int present = stream.origin().remoteSeid();
      Predicate<EndpointInfo> usable =
          remote -> remote.sink() && (!remote.inUse() || remote.seid() == present);
      if (!discovery.ask(usable, this)) {
        // The endpoint that is in use goes first, as it may do without closing.
        List<EndpointInfo> remotes = new ArrayList<>(discovery.remotes(usable));
        remotes.sort(Comparator.comparing(remote -> remote.seid() != present));
        decide(stream, user.preferredFormat(), remotes);
      }
    } else if (phase == Phase.DRAINING && stream.isDrained()) {
      apply(stream);
    }
  }

  @Override
  public void accepted(Signal signal, byte[] parameters) {
    if (signal != Signal.RECONFIGURE && phase == Phase.DISCOVERING) {
      discovery.accepted(signal, parameters);
    } else if (phase == Phase.RECONFIGURING) {
      phase = Phase.REOPENING;
      stream().reconfigured(Objects.requireNonNull(reconfiguration));
      stream().setHeld(false);
    }
  }

  @Override
  public void failed(Signal signal, BluetoothException failure) {
    boolean unanswered = failure.reason() == Reason.TIMEOUT;
    if (phase == Phase.RECONFIGURING) {
      LOG.log(Level.INFO, failure.getMessage());
      reopen(stream());
      if (unanswered) {
        // Which configuration the sink now has is unknown.
        stream().abort();
      }
    } else if (signal != Signal.RECONFIGURE && phase == Phase.DISCOVERING) {
      if (unanswered || signal == Signal.DISCOVER) {
        fail(failure);
      } else {
        discovery.refused(signal);
      }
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
    MediaStream stream = streams.get(Role.SOURCE);
    StreamUser user = source.get();
    if (stream != null && stream.isConnected()) {
      stream.setHeld(false);
    } else if (wasReopening && user != null) {
      user.disconnected(peer.address());
    }
  }

  private void decide(MediaStream stream, PcmFormat usual, List<EndpointInfo> remotes) {
    List<CodecPreference> wishes = requested == null ? wishes() : List.of(requested);
    List<Proposal> proposals = discovery.proposals(Role.SOURCE, usual, remotes, wishes);
    if (proposals.isEmpty()) {
      fail(lack(discovery.proposals(Role.SOURCE, usual, remotes, List.of(CodecPreference.NONE))));
      return;
    }
    Proposal best = proposals.get(0);
    previous = exactly(stream.codecName(), stream.format());
    target = exactly(best.codec(), best.configuration().format());
    boolean sameCodec = best.codec().equals(stream.codecName());
    boolean noGain = requested == null && (stream.meets(stored()) || !best.meets(stored()));
    if (target.equals(previous) || (sameCodec && noGain)) {
      succeed();
      return;
    }
    if (sameCodec && best.remoteSeid() == stream.origin().remoteSeid()) {
      reconfiguration = best.configuration();
    }
    phase = Phase.DRAINING;
    drainLimit.set(stream.delay().plus(Timeouts.DRAIN));
    stream.setHeld(true);
  }

  private BluetoothException lack(List<Proposal> possible) {
    List<String> shared = possible.stream().map(Proposal::codec).distinct().toList();
    return peer.failure(
        Reason.UNSUPPORTED,
        "cannot take %s; the codecs that it shares with us: %s"
            .formatted(
                Objects.requireNonNullElse(requested, CodecPreference.NONE),
                shared.isEmpty() ? "none" : String.join(", ", shared)));
  }

  private void apply(MediaStream stream) {
    drainLimit.cancel();
    if (reconfiguration == null || !stream.isReconfigurable()) {
      reopen(stream);
    } else {
      phase = Phase.RECONFIGURING;
      int seid = stream.origin().remoteSeid();
      signalling.command(
          Signal.RECONFIGURE,
          reconfiguration.capabilities().writeCodec(EndpointInfo.addressedTo(seid)),
          this);
    }
  }

  private void reopen(MediaStream stream) {
    phase = Phase.REOPENING;
    stream.setHeld(true);
    stream.close();
    negotiation.want(Role.SOURCE);
  }

  private void conclude(MediaStream stream) {
    if (stream.meets(target)) {
      succeed();
      return;
    }
    BluetoothException cause =
        negotiation
            .firstFailure(Role.SOURCE)
            .orElseGet(() -> peer.failure(Reason.REFUSED, "did not take " + target));
    String used = "; it uses " + exactly(stream.codecName(), stream.format());
    fail(new BluetoothException(cause.reason(), cause.getMessage() + used));
  }

  private void succeed() {
    CodecPreference met = requested;
    StreamUser user = source.get();
    finish()
        .complete(
            met == null || user == null
                ? completedFuture(null)
                : user.remember(peer.address(), met));
  }

  /** Returns to idle, and gives the caller's future. */
  private CompletableFuture<CompletableFuture<Void>> finish() {
    CompletableFuture<CompletableFuture<Void>> result = done;
    done = new CompletableFuture<>();
    phase = Phase.IDLE;
    drainLimit.cancel();
    discovery.clear();
    requested = null;
    reconfiguration = null;
    return result;
  }

  private MediaStream stream() {
    return Objects.requireNonNull(streams.get(Role.SOURCE));
  }

  private CodecPreference stored() {
    StreamUser user = source.get();
    return user == null ? CodecPreference.NONE : user.preference(peer.address());
  }

  private static CodecPreference exactly(String codec, PcmFormat format) {
    return CodecPreference.NONE
        .withCodec(codec)
        .withSampleRate(format.sampleRate())
        .withChannels(format.channels());
  }
}
