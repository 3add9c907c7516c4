package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Watchers;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer;
import bt.api.media.RemotePlayer.Player;
import bt.api.media.Track;
import bt.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A car browses a phone, through the session manager and the retransmission mode. */
class BrowsingIT extends PhoneAndCar {
  @Test
  void theCarChoosesAPlayerATrackOfItsLongQueueAndAMode() {
    Jukebox tapes = new Jukebox("Tapes", 300);

    phone.publish(MediaSession.class, new Jukebox("Radio", 1));
    phone.publish(MediaSession.class, tapes);
    Await.result(car.adapter().connect(phone.address()));
    RemotePlayer remote = car.service(RemotePlayer.class);
    Address device = phone.address();

    List<Player> players = Await.result(remote.players(device));
    assertThat(players)
        .extracting(player -> player.name() + " " + player.addressed())
        .containsExactly("Radio true", "Tapes false");
    Await.result(remote.address(device, players.get(1).id()));
    assertThat(Await.result(remote.queue(device))).isEqualTo(tapes.queue());

    Await.result(remote.playItem(device, 250));
    unit.awaitTitle("Tapes 250");
    Await.until(
        "it is the current item",
        () -> Await.result(remote.currentItem(device)).equals(OptionalLong.of(250)));

    PlayMode mode = new PlayMode(PlayMode.Repeat.ONE, true);
    Await.result(remote.setMode(device, mode));
    assertThat(tapes.mode()).contains(mode);
    assertThat(Await.result(remote.mode(device))).isEqualTo(mode);
  }

  private static final class Jukebox implements MediaSession {
    private final Watchers watchers = new Watchers();
    private final String name;
    private final List<QueueItem> queue;
    private volatile long current = 1;
    private volatile PlayMode mode = PlayMode.IN_ORDER;

    Jukebox(String name, int tracks) {
      this.name = name;
      this.queue =
          IntStream.rangeClosed(1, tracks)
              .mapToObj(id -> new QueueItem(id, Track.titled(name + " " + id)))
              .toList();
    }

    @Override
    public Playback playback() {
      return new Playback(
          queue.get((int) current - 1).track(), Playback.State.PAUSED, Duration.ZERO);
    }

    @Override
    public void press(MediaKey key) {}

    @Override
    public String name() {
      return name;
    }

    @Override
    public List<QueueItem> queue() {
      return queue;
    }

    @Override
    public OptionalLong currentItem() {
      return OptionalLong.of(current);
    }

    @Override
    public void playItem(long id) {
      current = id;
      watchers.changed();
    }

    @Override
    public Optional<PlayMode> mode() {
      return Optional.of(mode);
    }

    @Override
    public void setMode(PlayMode wanted) {
      mode = wanted;
      watchers.changed();
    }

    @Override
    public Registration watch(Runnable watcher) {
      return watchers.watch(watcher);
    }
  }
}
