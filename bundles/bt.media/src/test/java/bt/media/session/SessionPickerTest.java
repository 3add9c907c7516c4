package bt.media.session;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import bt.api.media.Track;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SessionPickerTest {
  private final SessionPicker picker = new SessionPicker();
  private final AtomicInteger changes = new AtomicInteger();
  private final Session radio = new Session("radio");
  private final Session book = new Session("book");

  @Test
  void theLastToStartIsShownAndSteeredEvenWhenPaused() {
    picker.add(radio);
    picker.add(book);
    radio.become(State.PLAYING);
    book.become(State.BUFFERING);
    radio.become(State.PLAYING);
    book.become(State.PAUSED);
    picker.press(MediaKey.PLAY);
    assertThat(picker.playback()).isEqualTo(book.playback());
    assertThat(book.keys).containsExactly(MediaKey.PLAY);
    assertThat(radio.keys).isEmpty();
  }

  @Test
  void watchersHearOnlyOfTheShownSessionAndOfItsLeaving() {
    Registration first = picker.add(radio);
    Registration second = picker.add(book);
    book.become(State.PLAYING);
    picker.watch(changes::incrementAndGet);
    radio.become(State.PAUSED);
    assertThat(changes).hasValue(0);
    second.close();
    assertThat(changes).hasValue(1);
    assertThat(picker.playback()).isEqualTo(radio.playback());
    first.close();
    book.become(State.STOPPED);
    assertThat(changes).hasValue(2);
    assertThat(picker.playback()).isEqualTo(Playback.NOTHING);
  }

  @Test
  void aSessionThatThrowsGivesWayToTheNext() {
    picker.add(radio);
    picker.add(book);
    book.become(State.PLAYING);
    book.broken = true;
    picker.press(MediaKey.NEXT);
    assertThat(picker.playback()).isEqualTo(radio.playback());
    picker.press(MediaKey.PLAY);
    assertThat(radio.keys).containsExactly(MediaKey.PLAY);
  }

  private static final class Session implements MediaSession {
    final List<MediaKey> keys = new ArrayList<>();
    final Watchers watchers = new Watchers();
    final String title;
    State state = State.STOPPED;
    boolean broken;

    Session(String title) {
      this.title = title;
    }

    void become(State next) {
      state = next;
      watchers.changed();
    }

    @Override
    public Playback playback() {
      failIfBroken();
      return new Playback(Track.titled(title), state, Duration.ZERO);
    }

    @Override
    public void press(MediaKey key) {
      failIfBroken();
      keys.add(key);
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
}
