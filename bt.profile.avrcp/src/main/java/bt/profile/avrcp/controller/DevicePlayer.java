package bt.profile.avrcp.controller;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Event;
import bt.api.io.ByteReader;
import bt.api.media.MediaKey;
import bt.api.media.Playback;
import bt.api.media.Track;
import bt.api.state.Kept;
import bt.profile.avrcp.support.Refresh;
import bt.profile.avrcp.transaction.Subscriptions;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.ElementAttributes;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.PlayStatus;
import bt.profile.avrcp.wire.Uid;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One device's player: read on request, and again whenever it tells of a change. */
final class DevicePlayer {
  /** A renewed registration tells the position again, a moment after the notification. */
  private static final Duration LEAST_PROGRESS = Duration.ofMillis(500);

  private final Peer peer;
  private final @Kept Refresh refresh;
  private @Kept long uid = Uid.NO_TRACK;
  private @Kept @Nullable Duration reportedPosition;
  private @Kept Playback.State notifiedState = Playback.State.STOPPED;
  private @Kept @Nullable Playback reported;
  private boolean closed;

  DevicePlayer(Peer peer) {
    this.peer = peer;
    Address device = peer.session().device();
    Subscriptions subscriptions = peer.subscriptions();
    this.refresh =
        new Refresh("read the track of " + device, () -> closed ? completedFuture(null) : read());
    subscriptions.add(EventId.PLAYBACK_STATUS, PlayStatus::readState, this::stateChanged);
    subscriptions.add(EventId.TRACK, ByteReader::u64, this::trackChanged);
    subscriptions.add(
        EventId.POSITION, PlayStatus::readTime, time -> time.ifPresent(this::positionIs));
  }

  /** Only a notification tells it. */
  CompletableFuture<OptionalLong> currentItem() {
    return peer.subscriptions()
        .renew(EventId.TRACK)
        .thenApply(done -> Uid.isReal(uid) ? OptionalLong.of(uid) : OptionalLong.empty());
  }

  CompletableFuture<Playback> read() {
    return peer.ask(
            PduType.GET_ELEMENT_ATTRIBUTES, ElementAttributes::read, ElementAttributes.request())
        .thenCompose(
            track ->
                peer.ask(PduType.GET_PLAY_STATUS, PlayStatus::read)
                    .exceptionallyCompose(this::statusByNotification)
                    .thenApply(status -> report(combine(track, status))));
  }

  /** The release goes out whatever becomes of the press, so that no key stays down. */
  CompletableFuture<Void> press(MediaKey key) {
    PassThrough down = PassThrough.press(key).orElse(null);
    if (down == null) {
      return failedFuture(new BluetoothException(Reason.UNSUPPORTED, "AVRCP has no such key"));
    }
    CompletableFuture<AvcCode> pressed = peer.session().requester().send(down);
    CompletableFuture<AvcCode> released = peer.session().requester().send(down.release());
    // The press has had its effect even if the device dislikes the release.
    return pressed.thenCompose(accepted -> released.handle((code, failure) -> null));
  }

  void close() {
    closed = true;
  }

  Map<String, Object> dump() {
    return reported == null ? Map.of() : describe(reported);
  }

  /** Many devices give every track the same identifier, so it is read whatever that is. */
  private void trackChanged(long identifier) {
    uid = identifier;
    refresh.run();
  }

  private void positionIs(Duration position) {
    Duration progress =
        reportedPosition == null ? LEAST_PROGRESS : position.minus(reportedPosition);
    if (progress.isNegative() || progress.compareTo(LEAST_PROGRESS) >= 0) {
      reportedPosition = position;
      peer.tell((listener, device) -> listener.positionChanged(device, position));
    }
  }

  private void stateChanged(Playback.State state) {
    notifiedState = state;
    refresh.run();
  }

  private CompletableFuture<PlayStatus> statusByNotification(Throwable failure) {
    Reason reason = BluetoothException.from(failure).reason();
    return reason == Reason.UNSUPPORTED || reason == Reason.REFUSED
        ? completedFuture(new PlayStatus(Optional.empty(), Optional.empty(), notifiedState))
        : failedFuture(failure);
  }

  private Playback report(Playback playback) {
    Playback before = reported;
    reported = playback;
    boolean same =
        before != null
            && before.state() == playback.state()
            && before.track().equals(playback.track());
    if (!same && !closed) {
      Event event = Event.of("remote-track", peer.session().device());
      for (Map.Entry<String, Object> detail : describe(playback).entrySet()) {
        event = event.with(detail.getKey(), detail.getValue());
      }
      peer.context().emit(event);
      peer.tell((listener, device) -> listener.playbackChanged(device, playback));
    }
    return playback;
  }

  private static Playback combine(Optional<Track> track, PlayStatus status) {
    return new Playback(
        track.map(
            known -> known.duration().or(status::length).map(known::withDuration).orElse(known)),
        status.state(),
        status.position().orElse(Duration.ZERO));
  }

  private static Map<String, Object> describe(Playback playback) {
    Track track = playback.track().orElse(Track.titled(""));
    Map<String, Object> details = new LinkedHashMap<>();
    details.put("state", playback.state().name());
    details.put("title", track.title());
    details.put("artist", track.artist());
    details.put("album", track.album());
    return details;
  }
}
