package bt.media.session;

import bt.api.Registration;
import bt.api.media.MediaController;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.NowPlaying;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;

/** Stands for the top of a session stack, and routes keys to it. */
final class AddressedPlayer implements NowPlaying {
  private final SessionStack stack;

  /** Who got each key that is down: the top may change before it comes up. */
  private final Map<MediaKey, MediaController> held = new ConcurrentHashMap<>();

  AddressedPlayer(SessionStack stack) {
    this.stack = stack;
  }

  @Override
  public Playback playback() {
    return stack.addressed().map(MediaSession::playback).orElse(Playback.NOTHING);
  }

  @Override
  public void press(MediaKey key) {
    MediaController player = stack.addressed().orElse(null);
    if (player != null) {
      MediaController earlier = held.put(key, player);
      if (earlier != null && !earlier.equals(player)) {
        earlier.release(key);
      }
      player.press(key);
    }
  }

  @Override
  public void release(MediaKey key) {
    MediaController player = held.remove(key);
    if (player != null) {
      player.release(key);
    }
  }

  @Override
  public String name() {
    return stack.addressed().map(MediaSession::name).orElseGet(NowPlaying.super::name);
  }

  @Override
  public List<QueueItem> queue() {
    return stack.addressed().map(MediaSession::queue).orElse(List.of());
  }

  @Override
  public OptionalLong currentItem() {
    return stack.addressed().map(MediaSession::currentItem).orElse(OptionalLong.empty());
  }

  @Override
  public void playItem(long id) {
    stack.addressed().ifPresent(player -> player.playItem(id));
  }

  @Override
  public Optional<PlayMode> mode() {
    return stack.addressed().flatMap(MediaSession::mode);
  }

  @Override
  public void setMode(PlayMode mode) {
    stack.addressed().ifPresent(player -> player.setMode(mode));
  }

  @Override
  public Registration watch(Runnable watcher) {
    return stack.watchAddressed(watcher);
  }
}
