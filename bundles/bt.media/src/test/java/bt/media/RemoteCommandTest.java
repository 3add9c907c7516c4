package bt.media;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.media.MediaKey;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer;
import bt.api.media.RemoteVolume;
import bt.api.media.Track;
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
  @ValueSource(strings = {"volume 128", "volume -1", "play 3", "eject"})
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

  private void remote(String arguments) {
    Await.result(user.start(new RemoteCommand(), (FakeUser.CAR + " " + arguments).split(" ", -1)));
  }

  private static final class Phone implements RemotePlayer, RemoteVolume {
    final List<MediaKey> keys = new CopyOnWriteArrayList<>();
    int unready;

    @Override
    public CompletableFuture<List<Player>> players(Address device) {
      throw new UnsupportedOperationException();
    }

    @Override
    public CompletableFuture<Void> address(Address device, int player) {
      throw new UnsupportedOperationException();
    }

    @Override
    public CompletableFuture<List<QueueItem>> queue(Address device) {
      throw new UnsupportedOperationException();
    }

    @Override
    public CompletableFuture<OptionalLong> currentItem(Address device) {
      throw new UnsupportedOperationException();
    }

    @Override
    public CompletableFuture<Void> playItem(Address device, long id) {
      throw new UnsupportedOperationException();
    }

    @Override
    public CompletableFuture<PlayMode> mode(Address device) {
      throw new UnsupportedOperationException();
    }

    @Override
    public CompletableFuture<Void> setMode(Address device, PlayMode mode) {
      throw new UnsupportedOperationException();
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
