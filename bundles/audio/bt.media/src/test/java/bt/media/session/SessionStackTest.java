package bt.media.session;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.media.MediaController;
import bt.api.media.MediaKey;
import bt.api.media.NowPlaying;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import bt.api.media.QueueItem;
import bt.api.media.Track;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SessionStackTest {
  private static final int HIGHEST_ID = 9;
  private static final PlayMode SHUFFLE = new PlayMode(PlayMode.Repeat.OFF, true);

  private final SessionStack stack = new SessionStack(HIGHEST_ID, Runnable::run);
  private final NowPlaying nowPlaying = new AddressedPlayer(stack);
  private final AtomicInteger changes = new AtomicInteger();
  private final FakeSession radio = new FakeSession("radio");
  private final FakeSession book = new FakeSession("book");

  @Test
  void theLastToStartIsShownAndSteeredEvenWhenPaused() {
    stack.add(radio);
    stack.add(book);
    radio.become(State.PLAYING);
    book.become(State.BUFFERING);
    radio.become(State.PLAYING);
    book.become(State.PAUSED);
    nowPlaying.press(MediaKey.PLAY);
    assertThat(nowPlaying.playback()).isEqualTo(book.playback());
    assertThat(book.keys).containsExactly(MediaKey.PLAY);
    assertThat(radio.keys).isEmpty();
  }

  @Test
  void watchersHearOnlyOfTheShownSessionAndOfItsLeaving() {
    Registration first = stack.add(radio);
    Registration second = stack.add(book);
    book.become(State.PLAYING);
    nowPlaying.watch(changes::incrementAndGet);
    radio.become(State.PAUSED);
    assertThat(changes).hasValue(0);
    second.close();
    assertThat(changes).hasValue(1);
    assertThat(nowPlaying.playback()).isEqualTo(radio.playback());
    first.close();
    book.become(State.STOPPED);
    assertThat(changes).hasValue(2);
    assertThat(nowPlaying.playback()).isEqualTo(Playback.NOTHING);
  }

  @Test
  void aSessionThatThrowsGivesWayToTheNext() {
    stack.add(radio);
    stack.add(book);
    book.become(State.PLAYING);
    book.broken = true;
    nowPlaying.press(MediaKey.NEXT);
    assertThat(nowPlaying.playback()).isEqualTo(radio.playback());
    nowPlaying.press(MediaKey.PLAY);
    assertThat(radio.keys).containsExactly(MediaKey.NEXT, MediaKey.PLAY);
  }

  @Test
  void belowTheTopThoseThatPlayComeFirstAndOneOfThemSucceedsIt() {
    FakeSession alarm = new FakeSession("alarm");
    stack.add(radio);
    stack.add(book);
    Registration third = stack.add(alarm);
    assertThat(names(stack.active())).containsExactly("radio", "book", "alarm");
    radio.become(State.PLAYING);
    book.become(State.PLAYING);
    alarm.become(State.PLAYING);
    assertThat(names(stack.active())).containsExactly("alarm", "book", "radio");
    book.become(State.PAUSED);
    assertThat(names(stack.active())).containsExactly("alarm", "radio", "book");
    third.close();
    assertThat(names(stack.active())).containsExactly("radio", "book");
  }

  @Test
  void anAddressedSessionStaysOnTopUntilAnotherStarts() {
    stack.add(radio);
    stack.add(book);
    radio.become(State.PLAYING);
    nowPlaying.watch(changes::incrementAndGet);
    assertThat(stack.address(stack.active().get(1).id())).isTrue();
    assertThat(changes).hasValue(1);
    radio.become(State.PLAYING);
    assertThat(nowPlaying.name()).isEqualTo("book");
    assertThat(stack.address(99)).isFalse();
    radio.become(State.PAUSED);
    radio.become(State.PLAYING);
    assertThat(nowPlaying.name()).isEqualTo("radio");
  }

  @Test
  void aHeldKeyIsReleasedWhereItWasPressed() {
    stack.add(radio);
    stack.add(book);
    nowPlaying.press(MediaKey.REWIND);
    nowPlaying.press(MediaKey.FAST_FORWARD);
    book.become(State.PLAYING);
    nowPlaying.release(MediaKey.REWIND);
    nowPlaying.release(MediaKey.REWIND);
    nowPlaying.press(MediaKey.FAST_FORWARD);
    assertThat(radio.released).containsExactly(MediaKey.REWIND, MediaKey.FAST_FORWARD);
    assertThat(book.released).isEmpty();
    assertThat(book.keys).containsExactly(MediaKey.FAST_FORWARD);
  }

  @Test
  void nowPlayingHasTheQueueAndModeOfTheAddressedPlayer() {
    assertThat(nowPlaying.queue()).isEmpty();
    assertThat(nowPlaying.mode()).isEmpty();
    stack.add(radio);
    stack.add(book);
    book.become(State.PLAYING);
    book.enqueue("one", "two");
    nowPlaying.playItem(2);
    nowPlaying.setMode(SHUFFLE);
    assertThat(nowPlaying.queue()).hasSize(2).isEqualTo(book.queue());
    assertThat(nowPlaying.currentItem()).hasValue(2);
    assertThat(nowPlaying.mode()).contains(SHUFFLE);
    assertThat(radio.mode()).contains(PlayMode.IN_ORDER);
  }

  @Test
  void listenersHearOfEachNewOrderDespiteOneThatThrows() {
    List<List<String>> heard = new ArrayList<>();
    Registration first = stack.add(radio);
    stack.addListener(
        sessions -> {
          throw new IllegalStateException("broken on purpose");
        });
    Registration listening = stack.addListener(sessions -> heard.add(names(sessions)));
    stack.add(book);
    book.become(State.PLAYING);
    book.become(State.PAUSED);
    first.close();
    listening.close();
    stack.add(radio);
    assertThat(heard)
        .containsExactly(
            List.of("radio"), List.of("radio", "book"), List.of("book", "radio"), List.of("book"));
  }

  @Test
  void aControllerCallsBackForEachChangeAndIsInertOnceDestroyed() {
    Registration published = stack.add(radio);
    MediaController controller = stack.active().get(0);
    Calls calls = new Calls();
    controller.addCallback(calls);
    radio.become(State.PLAYING);
    radio.enqueue("one", "two");
    controller.playItem(2);
    radio.seek(Duration.ofSeconds(9));
    controller.setMode(SHUFFLE);
    published.close();
    radio.become(State.PAUSED);
    controller.press(MediaKey.PLAY);
    assertThat(calls.heard)
        .containsExactly(
            "PLAYING at 0", "queue of 2", "track two", "PLAYING at 9", "shuffle true", "destroyed");
    assertThat(radio.keys).isEmpty();
    assertThat(controller.playback()).isEqualTo(Playback.NOTHING);
    Calls late = new Calls();
    controller.addCallback(late);
    assertThat(late.heard).containsExactly("destroyed");
  }

  @Test
  void aCallbackThatSteersTheSessionDoesNotReorderWhatOthersHear() {
    stack.add(radio);
    MediaController controller = stack.active().get(0);
    controller.addCallback(
        new MediaController.Callback() {
          @Override
          public void playbackChanged(Playback playback) {
            radio.become(State.PAUSED);
            throw new IllegalStateException("broken on purpose");
          }
        });
    Calls calls = new Calls();
    controller.addCallback(calls);
    radio.become(State.PLAYING);
    assertThat(calls.heard).containsExactly("PLAYING at 0", "PAUSED at 0");
  }

  @Test
  void aSessionThatThrowsLeavesTheListUntilItAnswersAgain() {
    stack.add(radio);
    stack.add(book);
    MediaController controller = stack.active().get(0);
    radio.broken = true;
    radio.become(State.PLAYING);
    assertThat(names(stack.active())).containsExactly("book");
    assertThat(controller.queue()).isEmpty();
    assertThat(controller.playback()).isEqualTo(Playback.NOTHING);
    radio.broken = false;
    radio.become(State.PLAYING);
    assertThat(names(stack.active())).containsExactly("radio", "book");
  }

  @Test
  void aListenerThatThrowsACheckedExceptionIsCalledAgain() {
    List<List<String>> heard = new ArrayList<>();
    stack.addListener(
        sessions -> {
          heard.add(names(sessions));
          throwUndeclared(new Exception("as Kotlin may"));
        });
    stack.add(radio);
    assertThat(heard).containsExactly(List.of(), List.of("radio"));
  }

  @SuppressWarnings("unchecked")
  private static <E extends Exception> void throwUndeclared(Exception failure) throws E {
    throw (E) failure;
  }

  @Test
  void idsWrapAroundThoseInUse() {
    stack.add(radio);
    for (int i = 2; i <= HIGHEST_ID; i++) {
      stack.add(book).close();
    }
    stack.add(book);
    assertThat(stack.active()).extracting(MediaController::id).containsExactly(1, 2);
  }

  private static List<String> names(List<MediaController> sessions) {
    return sessions.stream().map(MediaController::name).toList();
  }

  private static final class Calls implements MediaController.Callback {
    final List<String> heard = new ArrayList<>();

    @Override
    public void metadataChanged(Optional<Track> track) {
      heard.add("track " + track.orElseThrow().title());
    }

    @Override
    public void playbackChanged(Playback playback) {
      heard.add(playback.state() + " at " + playback.position().toSeconds());
    }

    @Override
    public void queueChanged(List<QueueItem> queue) {
      heard.add("queue of " + queue.size());
    }

    @Override
    public void modeChanged(PlayMode mode) {
      heard.add("shuffle " + mode.shuffle());
    }

    @Override
    public void destroyed() {
      heard.add("destroyed");
    }
  }
}
