package bt.profile.avrcp.player;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Event;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.session.Peer;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.session.Subscription;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.Volume;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The absolute volume of a device that plays our audio (AVRCP 1.6, 6.13). */
final class DeviceVolume {
  private static final int UNKNOWN = -1;

  private final ProfileContext context;
  private final Session session;
  private final Subscription<Integer> changes;
  private int volume = UNKNOWN;

  /** The last volume that was asked for, and its answer. */
  private int lastWanted;

  private CompletableFuture<Integer> lastSet = completedFuture(UNKNOWN);

  DeviceVolume(ProfileContext context, Session session) {
    this.context = context;
    this.session = session;
    this.changes = session.requester().subscription(EventId.VOLUME, Volume::read, this::learn);
  }

  void follow() {
    if (session.peer().volumeObstacle().isEmpty()) {
      changes.renew();
    }
  }

  /** Only a notification tells the volume; failing that, it is what the device last accepted. */
  CompletableFuture<Integer> get() {
    return whenAllowed(
        () ->
            changes
                .renew()
                .exceptionallyCompose(
                    failure -> volume == UNKNOWN ? failedFuture(failure) : completedFuture(null))
                .thenApply(done -> volume));
  }

  CompletableFuture<Integer> set(int wanted) {
    lastWanted = wanted;
    lastSet =
        whenAllowed(
            () ->
                session
                    .requester()
                    .ask(PduType.SET_ABSOLUTE_VOLUME, Volume::read, (byte) wanted)
                    .thenApply(
                        actual -> {
                          learn(actual);
                          return actual;
                        }));
    return lastSet;
  }

  void close() {
    changes.close();
  }

  void save(ByteWriter out) {
    changes.save(out.u8(volume));
    out.u8(lastSet.isDone() ? UNKNOWN : lastWanted);
  }

  void restore(ByteReader in) {
    volume = in.s8();
    changes.restore(in);
    int unanswered = in.s8();
    if (unanswered != UNKNOWN) {
      // Only the answer tells what the device made of it, and setting it twice does no harm.
      set(unanswered);
    }
  }

  Object dump() {
    return volume == UNKNOWN ? "unknown" : volume;
  }

  private CompletableFuture<Integer> whenAllowed(Supplier<CompletableFuture<Integer>> request) {
    Peer peer = session.peer();
    return peer.versionSettled()
        .thenCompose(
            settled -> {
              Optional<String> obstacle = peer.volumeObstacle();
              return obstacle.isPresent()
                  ? failedFuture(new BluetoothException(Reason.UNSUPPORTED, obstacle.get()))
                  : request.get();
            });
  }

  private void learn(int now) {
    if (now != volume) {
      volume = now;
      context.emit(Event.of("remote-volume", session.device()).with("volume", now));
    }
  }
}
