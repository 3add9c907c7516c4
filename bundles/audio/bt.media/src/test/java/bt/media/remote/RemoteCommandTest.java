package bt.media.remote;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.adapter.Right;
import bt.api.media.LyricOffsets;
import bt.api.media.MediaKey;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer;
import bt.api.media.RemoteVolume;
import bt.api.media.Track;
import bt.media.FakeUser;
import bt.testkit.Await;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.ParameterException;

class RemoteCommandTest {
  private final FakeUser user = new FakeUser(Path.of(""));
  private final Phone phone = new Phone();

  @Test
  void reportsTheTrackAsJson() {
    user.services.add(phone);
    remote("track --json");
    assertThat(user.out)
        .containsExactly(
            Map.of(
                "title",
                "Song",
                "artist",
                "",
                "album",
                "",
                "duration_ms",
                9000L,
                "position_ms",
                1500L,
                "state",
                "PAUSED"));
  }

  @Test
  void pressesKeysAndReportsTheVolumeThatWasReallySet() {
    user.services.add(phone);
    remote("Pause");
    remote("stop");
    remote("volume");
    remote("volume 65 --json");
    assertThat(phone.keys).containsExactly(MediaKey.PAUSE, MediaKey.STOP);
    assertThat(user.out).containsExactly("30", Map.of("volume", 64));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "volume 128",
        "volume -1",
        "play 3",
        "eject",
        "volume loud",
        "play-item",
        "play-item 0",
        "repeat twice",
        "queue 1",
        "lyric-offset 60001"
      })
  void refusesWrongUsage(String arguments) {
    assertThatThrownBy(() -> remote(arguments)).hasCauseInstanceOf(ParameterException.class);
  }

  @Test
  void namesTheProfileThatIsMissing() {
    assertThatThrownBy(() -> remote("next"))
        .hasMessageContaining("avrcp-controller is not running");
  }

  @Test
  void asksAgainWhileAConnectedProfileIsBeingUpdated() {
    user.services.add(phone);
    phone.unready = 3;
    assertThatThrownBy(() -> remote("next")).hasMessageContaining("not ready");
    user.profiles = Set.of("avrcp-controller");
    remote("next");
    assertThat(phone.keys).containsExactly(MediaKey.NEXT);
  }

  @Test
  void listsThePlayersAndAddressesOne() {
    user.services.add(phone);
    remote("players");
    remote("players 7 --json");
    assertThat(user.out)
        .containsExactly(
            "    7  Radio (paused)",
            List.of(Map.of("id", 7, "name", "Radio", "state", "PAUSED", "addressed", true)));
  }

  @Test
  void playsAnItemByItsNumberInTheQueue() {
    user.services.add(phone);
    remote("play-item 2");
    remote("queue");
    remote("queue --json");
    assertThat(phone.item).hasValue(-5);
    assertThat(user.out.subList(0, 2)).containsExactly("    1  One", "*   2  Two (1:01)");
    assertThat(user.out.get(2).toString())
        .endsWith("{number=2, title=Two, artist=, album=, duration_ms=61000, current=true}]");
    assertThatThrownBy(() -> remote("play-item 3")).hasMessageContaining("no item 3: it holds 2");
  }

  @Test
  void repeatAndShuffleLeaveEachOtherAlone() {
    user.services.add(phone);
    remote("repeat");
    remote("shuffle on --json");
    remote("repeat ALL --json");
    remote("shuffle");
    assertThat(phone.mode).isEqualTo(new PlayMode(PlayMode.Repeat.ALL, true));
    assertThat(user.out)
        .containsExactly("off", Map.of("shuffle", true), Map.of("repeat", "ALL"), "on");
  }

  @Test
  void anyUserReadsTheLyricOffsetButOnlyAnAdministratorSetsIt() {
    assertThatThrownBy(() -> remote("lyric-offset"))
        .hasMessageContaining("need the bundle bt.lyrics");
    user.services.add(phone);
    remote("lyric-offset -250");
    user.rights = Set.of(Right.USE);
    assertThatThrownBy(() -> remote("lyric-offset 5")).hasMessageContaining("right to administer");
    remote("lyric-offset --json");
    assertThat(user.out).containsExactly("-250", Map.of("lyric_offset_ms", -250L));
  }

  private void remote(String arguments) {
    Await.result(user.start(new RemoteCommand(), (FakeUser.CAR + " " + arguments).split(" ", -1)));
  }

  private static final class Phone implements RemotePlayer, RemoteVolume, LyricOffsets {
    final List<MediaKey> keys = new CopyOnWriteArrayList<>();
    int unready;
    int addressed;
    OptionalLong item = OptionalLong.empty();
    PlayMode mode = PlayMode.IN_ORDER;
    Duration offset = Duration.ZERO;

    @Override
    public Duration offset(Address device) {
      return offset;
    }

    @Override
    public CompletableFuture<Void> setOffset(Address device, Duration wanted) {
      offset = wanted;
      return completedFuture(null);
    }

    @Override
    public CompletableFuture<List<Player>> players(Address device) {
      return completedFuture(
          List.of(new Player(7, "Radio", Playback.State.PAUSED, addressed == 7)));
    }

    @Override
    public CompletableFuture<Void> address(Address device, int player) {
      addressed = player;
      return completedFuture(null);
    }

    @Override
    public CompletableFuture<List<QueueItem>> queue(Address device) {
      return completedFuture(
          List.of(
              new QueueItem(90, Track.titled("One")),
              new QueueItem(-5, Track.titled("Two").withDuration(Duration.ofSeconds(61)))));
    }

    @Override
    public CompletableFuture<OptionalLong> currentItem(Address device) {
      return completedFuture(item);
    }

    @Override
    public CompletableFuture<Void> playItem(Address device, long id) {
      item = OptionalLong.of(id);
      return completedFuture(null);
    }

    @Override
    public CompletableFuture<PlayMode> mode(Address device) {
      return completedFuture(mode);
    }

    @Override
    public CompletableFuture<Void> setMode(Address device, PlayMode mode) {
      this.mode = mode;
      return completedFuture(null);
    }

    @Override
    public CompletableFuture<Playback> playback(Address device) {
      Track track = Track.titled("Song").withDuration(Duration.ofSeconds(9));
      return completedFuture(new Playback(track, Playback.State.PAUSED, Duration.ofMillis(1500)));
    }

    @Override
    public CompletableFuture<Void> press(Address device, MediaKey key) {
      if (unready-- > 0) {
        return CompletableFuture.failedFuture(
            new BluetoothException(BluetoothException.Reason.NOT_READY, "not ready"));
      }
      keys.add(key);
      return completedFuture(null);
    }

    @Override
    public CompletableFuture<Integer> volume(Address device) {
      return completedFuture(30);
    }

    @Override
    public CompletableFuture<Integer> setVolume(Address device, int volume) {
      return completedFuture(volume / 8 * 8);
    }
  }
}
