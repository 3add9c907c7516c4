package bt.profile.avrcp;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.media.MediaKey;
import bt.api.media.NowPlaying;
import bt.api.media.Playback;
import bt.api.media.Track;
import bt.testkit.FakeStack;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A player whose position runs with the test's clock. */
final class FakePlayer implements NowPlaying {
  final List<String> keys = new ArrayList<>();
  private final FakeStack stack;
  private final Watchers watchers = new Watchers();
  private Playback playback = Playback.NOTHING;
  private long since;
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
