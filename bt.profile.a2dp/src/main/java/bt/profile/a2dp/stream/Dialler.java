package bt.profile.a2dp.stream;

import bt.api.BluetoothException;
import bt.api.profile.ProfileContext;
import bt.api.sdp.ServiceRecord;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Gets a session its signalling channel and the peer's AVDTP version. */
final class Dialler {
  private static final int UNKNOWN = -1;
  private static final int OLDEST_VERSION = 0x0100;

  private final Session session;
  private final ProfileContext context;
  private int peerVersion = UNKNOWN;
  private boolean searching;
  private boolean dialling;

  /** Whether both ends have opened signalling at once. */
  private boolean crossed;

  Dialler(Session session) {
    this.session = session;
    context = session.context;
  }

  /** Takes the next step, and tells whether all is there to negotiate. */
  boolean prepare() {
    if (searching || dialling) {
      return false;
    }
    // The search goes first: some peers wait only a second on a silent signalling channel.
    if (peerVersion == UNKNOWN) {
      search();
      return false;
    }
    if (session.signalling == null) {
      dial();
      return false;
    }
    return true;
  }

  boolean peerHasAllCapabilities() {
    return peerVersion >= Avdtp.VERSION;
  }

  /** The peer has shown that it is older than its record says. */
  void distrustVersion() {
    peerVersion = OLDEST_VERSION;
  }

  /** The peer has opened a channel that is not for media. */
  void peerDialled() {
    crossed |= dialling || session.signalling != null;
  }

  /** Whether a crossing explains the loss of the channel: each end may have kept another. */
  boolean takeCrossing() {
    boolean was = crossed;
    crossed = false;
    return was;
  }

  boolean isBusy() {
    return searching || dialling;
  }

  /** A search or a call that is under way is lost, and {@link #prepare} makes it again. */
  void save(StateWriter out) {
    out.int32(peerVersion).flag(crossed);
  }

  void restore(StateReader in) {
    peerVersion = in.int32();
    crossed = in.flag();
  }

  private void search() {
    searching = true;
    limited(context.searchRecords(session.peer, Avdtp.PROTOCOL), "the audio services of ")
        .whenCompleteAsync(
            (records, failure) -> searched(failure == null ? records : List.of()), context);
  }

  private void searched(List<ServiceRecord> records) {
    searching = false;
    peerVersion =
        records.stream()
            .mapToInt(record -> record.protocolParameter(Avdtp.PROTOCOL).orElse(OLDEST_VERSION))
            .max()
            .orElse(OLDEST_VERSION);
    session.settle();
  }

  private void dial() {
    dialling = true;
    limited(
            context.connect(session.peer, Avdtp.PSM, Avdtp.MTU, session::outgoing),
            "an AVDTP channel to ")
        .whenCompleteAsync((channel, failure) -> dialled(failure), context);
  }

  private void dialled(@Nullable Throwable failure) {
    dialling = false;
    if (failure != null && session.signalling == null && !session.negotiation.isPaused()) {
      session.end(BluetoothException.from(failure));
    }
    session.settle();
  }

  private <T> CompletableFuture<T> limited(CompletableFuture<T> request, String awaited) {
    return context.scheduler().deadline(request.copy(), Timeouts.CHANNEL, awaited + session.peer);
  }
}
