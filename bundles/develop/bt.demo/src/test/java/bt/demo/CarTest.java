package bt.demo;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.media.Playback;
import bt.api.media.Track;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CarTest {
  private static final Address PHONE = new Address(1);

  private final List<String> seen = new ArrayList<>();
  private final Car car =
      new Car(
          new Car.Driver() {
            @Override
            public void seesPasskey(String digits) {
              seen.add(digits);
            }

            @Override
            public void seesDisplay(Car.Display display) {
              seen.add(display.state() + " " + display.text());
            }
          });

  @Test
  void theDisplayChangesWithTheTextOrTheStateButNotThePosition() {
    Track track = Track.titled("Song").with(Track.Field.ARTIST, "Singer");
    car.playbackChanged(PHONE, new Playback(track, Playback.State.PLAYING, Duration.ZERO));
    car.playbackChanged(PHONE, new Playback(track, Playback.State.PLAYING, Duration.ofSeconds(1)));
    car.playbackChanged(PHONE, new Playback(track, Playback.State.PAUSED, Duration.ofSeconds(1)));
    assertThat(seen).containsExactly("PLAYING Song  ·  Singer", "PAUSED Song  ·  Singer");
  }

  @Test
  void thePhonePairsOnlyIfTheCarShowsTheSameSixDigits() {
    assertThat(car.confirm(null, 42)).isCompletedWithValue(true);
    Phone phone = new Phone(completedFuture(seen.get(0)));
    assertThat(phone.confirm(null, 43)).isCompletedWithValue(false);
    assertThat(phone.confirm(null, 42)).isCompletedWithValue(true);
    assertThat(phone.passkey()).isEqualTo("000042");
  }

  @Test
  void theCarComesOnlyForThePlainVirtualTransportAndLeavesAUsersOwnAlone() {
    String host = "bt.adapter~default";
    String own = "bt.adapter~car";
    assertThat(Neighbours.wants(Car.ID, Map.of(host, "virtual"))).isTrue();
    assertThat(Neighbours.wants(Car.ID, Map.of(host, "virtual", own, "virtual:car"))).isTrue();
    assertThat(Neighbours.wants(Car.ID, Map.of(host, "virtual:a", own, "virtual:car"))).isFalse();
    assertThat(Neighbours.wants(Car.ID, Map.of(host, "virtual", own, "serial:COM3"))).isFalse();
  }
}
