package bt.profile.avrcp;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.media.MediaKey;
import bt.api.media.NowPlaying;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.Track;
import bt.testkit.FakeStack;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** A player whose position runs with the test's clock. */
final class FakePlayer implements NowPlaying {
  final List<String> keys = new ArrayList<>();
  private final FakeStack stack;
  private final Watchers watchers = new Watchers();
  private Playback playback = Playback.NOTHING;
  private long since;
  private List<QueueItem> queue = List.of();
  private OptionalLong current = OptionalLong.empty();
  private Optional<PlayMode> mode = Optional.empty();
  boolean broken;

  FakePlayer(FakeStack stack) {
    this.stack = stack;
  }

  void set(Track track, Playback.State state, long positionMillis) {
    playback = new Playback(track, state, Duration.ofMillis(positionMillis));
    since = stack.clock().nanos();
    stack.run(watchers::changed);
  }

  void play(Track track) {
    set(track, Playback.State.PLAYING, 0);
  }

  /** The items' ids count from 1. */
  void playQueue(Track... tracks) {
    queue =
        IntStream.range(0, tracks.length).mapToObj(i -> new QueueItem(i + 1, tracks[i])).toList();
    playItem(1);
  }

  @Override
  public List<QueueItem> queue() {
    return queue;
  }

  @Override
  public OptionalLong currentItem() {
    return current;
  }

  @Override
  public void playItem(long id) {
    current = OptionalLong.of(id);
    play(queue.get((int) id - 1).track());
  }

  @Override
  public Optional<PlayMode> mode() {
    return mode;
  }

  @Override
  public void setMode(PlayMode wanted) {
    mode = Optional.of(wanted);
    watchers.changed();
  }

  @Override
  public Playback playback() {
    failIfBroken();
    long run = playback.state() == Playback.State.PLAYING ? stack.clock().nanos() - since : 0;
    return new Playback(playback.track(), playback.state(), playback.position().plusNanos(run));
  }

  @Override
  public void press(MediaKey key) {
    failIfBroken();
    keys.add("+" + key);
  }

  @Override
  public void release(MediaKey key) {
    failIfBroken();
    keys.add("-" + key);
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  private void failIfBroken() {
    if (broken) {
      throw new IllegalStateException("the player is broken");
    }
  }
}
