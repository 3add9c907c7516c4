package bt.profile.avrcp;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.media.MediaController;
import bt.api.media.MediaKey;
import bt.api.media.MediaSessions;
import bt.api.media.Playback;
import bt.testkit.FakeStack;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The session manager, with the addressed player on top. */
final class FakeSessions implements MediaSessions {
  private final FakeStack stack;
  private final Watchers watchers = new Watchers();
  private final List<MediaController> active = new ArrayList<>();

  FakeSessions(FakeStack stack) {
    this.stack = stack;
  }

  void start(int id, String name) {
    active.add(0, new Paused(id, name));
    stack.run(watchers::changed);
  }

  void end(int id) {
    active.removeIf(session -> session.id() == id);
    stack.run(watchers::changed);
  }

  @Override
  public List<MediaController> active() {
    return List.copyOf(active);
  }

  @Override
  public boolean address(int id) {
    active.sort(Comparator.comparing(session -> session.id() != id));
    watchers.changed();
    return active.get(0).id() == id;
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  private record Paused(int id, String name) implements MediaController {
    @Override
    public Playback playback() {
      return new Playback(Bench.SONG, Playback.State.PAUSED, Duration.ZERO);
    }

    @Override
    public void press(MediaKey key) {
      throw new AssertionError("keys go through NowPlaying");
    }

    @Override
    public Registration addCallback(Callback callback) {
      return () -> {};
    }

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }
}
