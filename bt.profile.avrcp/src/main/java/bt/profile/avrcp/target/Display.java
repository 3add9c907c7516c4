package bt.profile.avrcp.target;

import bt.api.Alarm;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.DisplayLayer.View;
import bt.api.media.Playback;
import bt.api.media.Track;
import bt.api.state.Kept;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.wire.ElementAttributes;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PlayStatus;
import bt.profile.avrcp.wire.Uid;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What one device shows. It asks as soon as it is told, so each change is stored first. */
final class Display {
  /** Keeps a player whose position stalls just short of a change from making us spin. */
  private static final Duration SHORTEST_WAIT = Duration.ofMillis(5);

  /** The audio's clock is not ours: it runs ahead when a slow link catches up. */
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(1);

  /** How long a device may take to read a change that came with the same UID as the last. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final Session session;
  private final @Kept Alarm unread;
  private final Alarm nextChange;
  private @Kept @Nullable Track shown;
  private @Kept long uid = Uid.NO_TRACK;

  /** Whether the last change, such as a lyric line, left the UID as it was. */
  private @Kept boolean uidRepeats;

  private @Kept boolean ignoresRepeatedUid;
  private @Kept Playback.State state = Playback.State.STOPPED;

  Display(Scheduler scheduler, Session session, Runnable outdated) {
    this.session = session;
    this.nextChange = new Alarm(scheduler, outdated);
    this.unread = new Alarm(scheduler, this::stopRepeatingUid);
  }

  /**
   * Shows a view of the track, if there is one, and tells the device what has changed.
   *
   * @param first whether nothing was shown before, so that there is no change of state to owe
   */
  void show(LocalPlayer.Playing playing, @Nullable View view, boolean first) {
    Track trackBefore = shown;
    long uidBefore = uid;
    byte stateBefore = stateCode();
    state = playing.playback().state();
    uid = playing.uid();
    nextChange.cancel();
    shown = null;
    if (view != null) {
      // The device never sees these, so a change in them is none to tell it of.
      shown = view.track().with(Track.Field.LYRICS_FILE, "").with(Track.Field.LYRICS_ENCODING, "");
      if (state == Playback.State.PLAYING) {
        view.validFor().map(Display::bounded).ifPresent(nextChange::set);
      }
    }
    if (stateCode() != stateBefore && !first) {
      session.notifications().changed(EventId.PLAYBACK_STATUS);
    }
    if (!Objects.equals(shown, trackBefore) || uid != uidBefore) {
      uidRepeats = uid == uidBefore;
      if (!uidRepeats || !Uid.isReal(toldUid())) {
        unread.cancel();
      } else if (!unread.isSet()) {
        unread.set(PATIENCE);
      }
      session.notifications().changed(EventId.TRACK);
    }
  }

  byte stateCode() {
    return PlayStatus.code(state);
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
    nextChange.cancel();
    unread.cancel();
  }

  Map<String, Object> dump() {
    return Map.of("state", state.name(), "title", shown == null ? "" : shown.title());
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

  private static Duration bounded(Duration wait) {
    if (wait.compareTo(SHORTEST_WAIT) < 0) {
      return SHORTEST_WAIT;
    }
    return wait.compareTo(LONGEST_WAIT) > 0 ? LONGEST_WAIT : wait;
  }
}
