package bt.media.session;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.media.MediaController;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.NowPlaying;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import bt.api.media.Track;
import bt.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The stack with real threads, under objects that block until the test lets them go. */
class BlockedSessionTest {
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final SessionStack stack = new SessionStack(9, threads);
  private final NowPlaying nowPlaying = new AddressedPlayer(stack);
  private final CompletableFuture<Void> release = new CompletableFuture<>();
  private final FakeSession radio = new FakeSession("radio");
  private final Logger log = Logger.getLogger(Guard.class.getName());
  private final List<String> logged = new CopyOnWriteArrayList<>();

  private final class Stuck implements MediaSession {
    @Override
    public Playback playback() {
      return new Playback(Track.titled("stuck"), State.PLAYING, Duration.ZERO);
    }

    @Override
    public void press(MediaKey key) {
      release.join();
    }

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }

  @AfterEach
  void end() {
    log.setFilter(null);
    release.complete(null);
    threads.shutdown();
  }

  @Test
  void aSessionThatBlocksIsNamedAndGivesWayUntilItReturns() {
    log.setFilter(record -> logged.add(record.getMessage()));
    stack.add(radio);
    stack.add(new Stuck());
    awaitTitle("stuck");
    nowPlaying.press(MediaKey.NEXT);
    awaitTitle("radio");
    assertThat(stack.active()).extracting(MediaController::name).containsExactly("radio");
    assertThat(logged).anyMatch(line -> line.contains(Stuck.class.getName() + " blocks"));

    release.complete(null);
    Await.until("it is listed again", () -> stack.active().size() == 2);
    awaitTitle("stuck");
  }

  @Test
  void aListenerOrAWatcherThatBlocksKeepsNothingFromTheOthers() {
    List<Integer> sizes = new CopyOnWriteArrayList<>();
    stack.addListener(sessions -> release.join());
    stack.watch(release::join);
    stack.addListener(sessions -> sizes.add(sessions.size()));
    Registration published = stack.add(radio);
    Await.until("its coming is heard", () -> sizes.contains(1));
    published.close();
    Await.until("its going is heard", () -> sizes.equals(List.of(0, 1, 0)));
  }

  private void awaitTitle(String title) {
    Await.until(
        title + " is shown",
        () -> nowPlaying.playback().track().map(Track::title).equals(Optional.of(title)));
  }
}
