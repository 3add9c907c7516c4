package bt.profile.avrcp.player;

import bt.api.Address;
import bt.api.audio.AudioOutput;
import bt.api.media.DisplayLayer;
import bt.api.media.MediaKey;
import bt.api.media.NowPlaying;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.Track;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.profile.avrcp.session.Applications;
import bt.profile.avrcp.session.Log;
import bt.profile.avrcp.wire.Uid;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** What plays on this adapter, and how each device should show it. */
final class LocalPlayer {
  private final ProfileContext context;
  private final Services<NowPlaying> players;
  private final Services<DisplayLayer> layers;
  private final Services<AudioOutput> outputs;
  private IndexedQueue queue = new IndexedQueue(List.of());
  private boolean queueIsCurrent;

  LocalPlayer(ProfileContext context, Runnable playerChanged, Runnable viewChanged) {
    this.context = context;
    this.players = context.track(NowPlaying.class, playerChanged);
    this.layers = context.track(DisplayLayer.class, viewChanged);
    this.outputs = context.track(AudioOutput.class, viewChanged);
  }

  Playback playback() {
    return Applications.ask(players, NowPlaying::playback).orElse(Playback.NOTHING);
  }

  void press(MediaKey key) {
    Applications.tell(players, player -> player.press(key));
  }

  void release(MediaKey key) {
    Applications.tell(players, player -> player.release(key));
  }

  /** Asks the player only after a change, as it may copy its whole queue each time. */
  IndexedQueue queue() {
    if (!queueIsCurrent) {
      queueIsCurrent = true;
      List<QueueItem> items =
          Applications.ask(players, player -> List.copyOf(player.queue())).orElse(List.of());
      if (!items.equals(queue.items())) {
        queue = new IndexedQueue(items);
      }
    }
    return queue;
  }

  void queueMayHaveChanged() {
    queueIsCurrent = false;
  }

  /** {@link Uid#PLAYING} if the track is in no queue. */
  long currentUid() {
    return Applications.ask(players, player -> player.currentItem().orElse(Uid.PLAYING))
        .orElse(Uid.PLAYING);
  }

  void playItem(long id) {
    Applications.tell(players, player -> player.playItem(id));
  }

  Optional<PlayMode> mode() {
    return Applications.ask(players, player -> player.mode().orElse(null));
  }

  void setMode(PlayMode mode) {
    Applications.tell(players, player -> player.setMode(mode));
    queueMayHaveChanged();
  }

  /** The track through the layers, at the position that the device's listener hears. */
  DisplayLayer.View view(Track track, Duration position, Address device) {
    Duration heard = position.minus(delay(device));
    try {
      DisplayLayer.View view =
          DisplayLayer.showThrough(
              layers.all(), track, heard, Optional.of(device), context.adapter().settings());
      Objects.requireNonNull(view.track(), "a layer gave no track");
      return view;
    } catch (RuntimeException | LinkageError e) {
      Log.warn("apply the display layers", e);
      return new DisplayLayer.View(track, Optional.empty());
    }
  }

  private Duration delay(Address device) {
    return Applications.ask(
            outputs,
            output ->
                output
                    .active()
                    .filter(route -> route.device().equals(device))
                    .map(AudioOutput.Route::delay)
                    .orElse(Duration.ZERO))
        .orElse(Duration.ZERO);
  }
}
