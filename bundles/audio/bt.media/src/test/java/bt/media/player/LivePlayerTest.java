package bt.media.player;

import static bt.media.player.FilePlayerTest.pull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.audio.AudioOutput;
import bt.api.media.MediaKey;
import bt.media.FakeSound;
import bt.media.FakeUser;
import bt.media.song.Ffmpeg;
import bt.testkit.Await;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** At 1000 Hz, a block of the input is ten frames. */
class LivePlayerTest {
  private final FakeSound sound = new FakeSound();
  private final FakeUser user = new FakeUser(Path.of(""));

  @BeforeEach
  void connect() {
    AudioOutput.Route route =
        FakeUser.stub(
            AudioOutput.Route.class, Map.of("device", FakeUser.CAR, "delay", Duration.ZERO));
    user.services.add(FakeUser.stub(AudioOutput.class, Map.of("active", Optional.of(route))));
  }

  @Test
  void whatIsHeardBeforeTheStreamOrDuringAPauseIsNeverSent() {
    CompletableFuture<Void> play = play();
    LivePlayer player = user.awaitService(LivePlayer.class);
    assertThat(player.isLive()).isTrue();
    assertThat(sound.opened).containsExactly("usb 1000");
    sound.hear(1);
    assertThat(player.read(new short[10], 10)).isZero();
    sound.hear(2, 3);
    assertThat(pull(player, 11)).startsWith(2).endsWith(2, 3);
    player.press(MediaKey.PAUSE);
    assertThat(player.isPlaying()).isFalse();
    sound.hear(4);
    player.press(MediaKey.PLAY);
    assertThat(player.read(new short[10], 10)).isZero();
    sound.hear(5);
    assertThat(pull(player, 10)).containsOnly(5);
    user.interrupt();
    Await.until("it ends", play::isDone);
    assertThat(sound.openLines).hasValue(0);
  }

  @Test
  void aSlowLinkLosesTheOldestAudioAndALostDeviceEndsThePlay() {
    CompletableFuture<Void> play = play();
    LivePlayer player = user.awaitService(LivePlayer.class);
    assertThat(player.read(new short[10], 10)).isZero();
    sound.hear(IntStream.rangeClosed(1, 53).toArray());
    assertThat(pull(player, 500)).startsWith(4).endsWith(53);
    sound.unplug();
    assertThatThrownBy(() -> Await.result(play)).hasMessageContaining("stopped giving audio");
    assertThat(user.notes).anyMatch(note -> note.startsWith("warning: 30 ms of sound"));
  }

  @Test
  void theDeviceTakesTheRightToOpenFiles() {
    user.mayOpenFiles = false;
    assertThatThrownBy(() -> Await.result(play())).hasMessage("no right to open files");
    assertThat(sound.opened).isEmpty();
  }

  private CompletableFuture<Void> play() {
    return user.start(
        new PlayCommand(user.nanos::get, new Ffmpeg(""), () -> sound),
        "--sound-device",
        "usb",
        "--rate",
        "1000",
        "--channels",
        "1");
  }
}
