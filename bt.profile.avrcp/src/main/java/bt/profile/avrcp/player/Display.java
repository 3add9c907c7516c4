package bt.profile.avrcp.player;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.DisplayLayer;
import bt.api.media.Playback;
import bt.api.media.Track;
import bt.profile.avrcp.session.Countdown;
import bt.profile.avrcp.session.Notifications;
import bt.profile.avrcp.session.Saved;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.wire.ElementAttributes;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PlayStatus;
import bt.profile.avrcp.wire.Uid;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What one device shows. It asks as soon as it is told, so each change is stored first. */
final class Display {
  /** Keeps a player whose position stalls just short of a change from making us spin. */
  private static final Duration SHORTEST_WAIT = Duration.ofMillis(5);

  /** The audio's clock is not ours: it runs ahead when a slow link catches up. */
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(1);

  /** How long a device may take to read a change that came with the same UID as the last. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final Scheduler scheduler;
  private final Session session;
  private final LocalPlayer player;
  private final Countdown unread;
  private Registration timer = () -> {};
  private @Nullable Track shown;
  private long uid = Uid.NO_TRACK;

  /** Whether the last change, such as a lyric line, left the UID as it was. */
  private boolean uidRepeats;

  private boolean ignoresRepeatedUid;
  private PlayStatus status = PlayStatus.of(Playback.NOTHING);

  Display(Scheduler scheduler, Session session, LocalPlayer player) {
    this.scheduler = scheduler;
    this.session = session;
    this.player = player;
    this.unread = new Countdown(scheduler, this::stopRepeatingUid);
  }

  void start() {
    read();
    // Registrations that are older than this display were answered for another player.
    Notifications notifications = session.notifications();
    notifications.changedIfRegistered(EventId.PLAYBACK_STATUS);
    if (shown != null || notifications.isRegistered(EventId.TRACK)) {
      notifications.changed(EventId.TRACK);
    }
  }

  /** Reads the player again, and tells the device what has changed. */
  void refresh() {
    Track trackBefore = shown;
    long uidBefore = uid;
    byte stateBefore = status.stateCode();
    read();
    if (status.stateCode() != stateBefore) {
      session.notifications().changed(EventId.PLAYBACK_STATUS);
    }
    if (!Objects.equals(shown, trackBefore) || uid != uidBefore) {
      uidRepeats = uid == uidBefore;
      if (!uidRepeats || !Uid.isReal(toldUid())) {
        unread.cancel();
      } else if (!unread.isRunning()) {
        unread.start(PATIENCE);
      }
      session.notifications().changed(EventId.TRACK);
    }
  }

  byte stateCode() {
    return status.stateCode();
  }

  /** A device that has begun or ceased to browse knows the track by another identifier. */
  void browsingChanged() {
    unread.cancel();
    if (Uid.isReal(uid)) {
      session.notifications().changedIfRegistered(EventId.TRACK);
    }
  }

  byte[] identifier() {
    return ByteWriter.bigEndian().u64(toldUid()).toArray();
  }

  boolean shows(long asked) {
    return shown != null && (asked == uid || asked == Uid.PLAYING);
  }

  /** The track, for a device that reads it. */
  Track take() {
    unread.cancel();
    return shown == null ? Track.titled("") : shown;
  }

  byte[] attributes(ByteReader request) {
    return ElementAttributes.answer(request, take(), !session.readsLongAnswers());
  }

  void close() {
    timer.close();
    unread.cancel();
  }

  Map<String, Object> dump() {
    return Map.of("state", status.state().name(), "title", shown == null ? "" : shown.title());
  }

  /** Without the timer: a successor's first {@link #refresh} sets it. */
  void save(ByteWriter out) {
    Saved.track(out, Optional.ofNullable(shown));
    Saved.constant(out, status.state());
    Saved.flag(out.u64(uid), uidRepeats);
    Saved.flag(out, ignoresRepeatedUid);
    unread.save(out);
  }

  void restore(ByteReader in) {
    shown = Saved.track(in).orElse(null);
    status =
        new PlayStatus(
            Optional.empty(), Optional.empty(), Saved.constant(in, Playback.State.class));
    uid = in.u64();
    uidRepeats = Saved.flag(in);
    ignoresRepeatedUid = Saved.flag(in);
    unread.restore(in);
  }

  /**
   * A real UID is of use only with the queue (AVRCP 1.6, 6.7.2), and zero is never taken for old
   * news.
   */
  private long toldUid() {
    boolean real = session.browsing().isOpen() && !(uidRepeats && ignoresRepeatedUid);
    return real || shown == null ? uid : Uid.PLAYING;
  }

  private void stopRepeatingUid() {
    ignoresRepeatedUid = true;
    session.notifications().changed(EventId.TRACK);
  }

  private void read() {
    timer.close();
    Playback playback = player.playback();
    status = PlayStatus.of(playback);
    Track track = playback.track().orElse(null);
    uid = track == null ? Uid.NO_TRACK : player.currentUid();
    if (track == null) {
      shown = null;
      return;
    }
    DisplayLayer.View view = player.view(track, playback.position(), session.device());
    // The device never sees these, so a change in them is none to tell it of.
    shown = view.track().with(Track.Field.LYRICS_FILE, "").with(Track.Field.LYRICS_ENCODING, "");
    if (playback.state() == Playback.State.PLAYING) {
      view.validFor().ifPresent(time -> timer = scheduler.schedule(bounded(time), this::refresh));
    }
  }

  private static Duration bounded(Duration wait) {
    if (wait.compareTo(SHORTEST_WAIT) < 0) {
      return SHORTEST_WAIT;
    }
    return wait.compareTo(LONGEST_WAIT) > 0 ? LONGEST_WAIT : wait;
  }
}
