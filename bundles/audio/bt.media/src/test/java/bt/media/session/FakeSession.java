package bt.media.session;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import bt.api.media.QueueItem;
import bt.api.media.Track;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** A player that the test moves by hand. */
final class FakeSession implements MediaSession {
  final List<MediaKey> keys = new ArrayList<>();
  final List<MediaKey> released = new ArrayList<>();
  boolean broken;

  private final Watchers watchers = new Watchers();
  private final String name;
  private final List<QueueItem> queue = new ArrayList<>();
  private State state = State.STOPPED;
  private Duration position = Duration.ZERO;
  private PlayMode mode = PlayMode.IN_ORDER;
  private int current;

  FakeSession(String name) {
    this.name = name;
  }

  void become(State next) {
    state = next;
    watchers.changed();
  }

  void seek(Duration target) {
    position = target;
    watchers.changed();
  }

  void enqueue(String... titles) {
    for (String title : titles) {
      queue.add(new QueueItem(queue.size() + 1L, Track.titled(title)));
    }
    watchers.changed();
  }

  @Override
  public Playback playback() {
    failIfBroken();
    return new Playback(
        current == 0 ? Track.titled(name) : queue.get(current - 1).track(), state, position);
  }

  @Override
  public void press(MediaKey key) {
    failIfBroken();
    keys.add(key);
  }

  @Override
  public void release(MediaKey key) {
    released.add(key);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<QueueItem> queue() {
    failIfBroken();
    return queue;
  }

  @Override
  public OptionalLong currentItem() {
    return current == 0 ? OptionalLong.empty() : OptionalLong.of(current);
  }

  @Override
  public void playItem(long id) {
    current = (int) id;
    watchers.changed();
  }

  @Override
  public Optional<PlayMode> mode() {
    return Optional.of(mode);
  }

  @Override
  public void setMode(PlayMode next) {
    mode = next;
    watchers.changed();
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  private void failIfBroken() {
    if (broken) {
      throw new IllegalStateException("broken on purpose");
    }
  }
}
