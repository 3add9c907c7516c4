package bt.profile.avrcp.target;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.adapter.Event;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.avrcp.session.PeerFeatures;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.transaction.Subscriptions;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.Pdu;
import bt.profile.avrcp.wire.PduType;
import java.util.concurrent.CompletableFuture;

/** The absolute volume of a device that plays our audio (AVRCP 1.6, 6.13). */
final class DeviceVolume implements Restorable {
  private static final int UNKNOWN = -1;

  private final ProfileContext context;
  private final Session session;
  private final Subscriptions subscriptions;
  private @Kept int volume = UNKNOWN;
  private @Kept int lastWanted;
  private @Kept int unanswered;

  DeviceVolume(ProfileContext context, Session session, Subscriptions subscriptions) {
    this.context = context;
    this.session = session;
    this.subscriptions = subscriptions;
    subscriptions.add(EventId.VOLUME, Pdu::readVolume, this::learn);
  }

  /** Only a notification tells the volume; failing that, it is what the device last accepted. */
  CompletableFuture<Integer> get() {
    return session
        .features()
        .require(PeerFeatures::volumeObstacle)
        .thenCompose(
            allowed ->
                subscriptions
                    .renew(EventId.VOLUME)
                    .exceptionallyCompose(
                        failure ->
                            volume == UNKNOWN ? failedFuture(failure) : completedFuture(null)))
        .thenApply(done -> volume);
  }

  CompletableFuture<Integer> set(int wanted) {
    lastWanted = wanted;
    unanswered++;
    return session
        .features()
        .require(PeerFeatures::volumeObstacle)
        .thenCompose(
            allowed ->
                session
                    .requester()
                    .ask(PduType.SET_ABSOLUTE_VOLUME, Pdu::readVolume, (byte) wanted))
        .whenComplete(
            (actual, failure) -> {
              unanswered--;
              if (failure == null) {
                learn(actual);
              }
            });
  }

  /** Only the answer tells what the device made of a volume, and setting it twice does no harm. */
  @Override
  public void restored() {
    if (unanswered > 0) {
      unanswered = 0;
      set(lastWanted);
    }
  }

  Object dump() {
    return volume == UNKNOWN ? "unknown" : volume;
  }

  private void learn(int now) {
    if (now != volume) {
      volume = now;
      context.emit(Event.of("remote-volume", session.device()).with("volume", now));
    }
  }
}
