package bt.profile.avrcp.player;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.DisplayLayer;
import bt.api.media.Playback;
import bt.api.media.Track;
import bt.profile.avrcp.session.Notifications;
import bt.profile.avrcp.session.Saved;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.wire.ElementAttributes;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PlayStatus;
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

  private final Scheduler scheduler;
  private final Session session;
  private final LocalPlayer player;
  private Registration timer = () -> {};
  private @Nullable Track shown;
  private PlayStatus status = PlayStatus.of(Playback.NOTHING);

  Display(Scheduler scheduler, Session session, LocalPlayer player) {
    this.scheduler = scheduler;
    this.session = session;
    this.player = player;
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
    byte stateBefore = status.stateCode();
    read();
    if (status.stateCode() != stateBefore) {
      session.notifications().changed(EventId.PLAYBACK_STATUS);
    }
    if (!Objects.equals(shown, trackBefore)) {
      session.notifications().changed(EventId.TRACK);
    }
  }

  byte stateCode() {
    return status.stateCode();
  }

  /** Zero for any track, as nothing can be browsed, and all ones for none (AVRCP 1.6, 6.7.2). */
  byte[] identifier() {
    return ByteWriter.bigEndian().u64(shown == null ? -1 : 0).toArray();
  }

  byte[] attributes(ByteReader request) {
    Track track = shown == null ? Track.titled("") : shown;
    return ElementAttributes.answer(request, track, !session.readsLongAnswers());
  }

  void close() {
    timer.close();
  }

  Map<String, Object> dump() {
    return Map.of("state", status.state().name(), "title", shown == null ? "" : shown.title());
  }

  /** Without the timer: a successor's first {@link #refresh} sets it. */
  void save(ByteWriter out) {
    Saved.track(out, Optional.ofNullable(shown));
    Saved.constant(out, status.state());
  }

  void restore(ByteReader in) {
    shown = Saved.track(in).orElse(null);
    status =
        new PlayStatus(
            Optional.empty(), Optional.empty(), Saved.constant(in, Playback.State.class));
  }

  private void read() {
    timer.close();
    Playback playback = player.playback();
    status = PlayStatus.of(playback);
    Track track = playback.track().orElse(null);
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
