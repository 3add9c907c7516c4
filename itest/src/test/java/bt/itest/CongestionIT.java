package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.audio.PcmFormat;
import bt.api.media.Track;
import bt.itest.harness.HeadUnit;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.harness.Song;
import bt.itest.harness.Timeline;
import bt.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** SBC's bitpool on a radio that turns slow, by the manual clock. */
class CongestionIT extends InFelix {
  /** Bitpool 53 needs 42,000. */
  private static final int SLOW_BYTES_A_SECOND = 30_000;

  private Node phone;
  private Node car;

  @Test
  void theBitpoolDropsUntilTheSongKeepsItsPaceAndRecovers() {
    Timeline time = new Timeline(rig);
    phone = rig.on("phone", "profiles=a2dp-source");
    car = rig.on("car", "profiles=a2dp-sink");
    HeadUnit unit = HeadUnit.in(car);
    car.openPairingWindow();
    time.result(phone.adapter().connect(car.address()), phone, car);
    Song song = Song.play(phone, Track.titled("Tone"), Duration.ZERO);
    time.pass(Duration.ofSeconds(2), phone, car);
    assertThat(bitpool()).isEqualTo(53);

    phone.faults().limitAirRate(SLOW_BYTES_A_SECOND);
    time.pass(Duration.ofSeconds(3), phone, car);
    assertThat(bitpool()).isBetween(15, 37);
    long before = unit.framesHeard();
    time.pass(Duration.ofSeconds(2), phone, car);
    assertThat(PcmFormat.CD.durationOf(unit.framesHeard() - before))
        .as("what is heard in 2 s, which would be 1.4 s at bitpool 53")
        .isGreaterThan(Duration.ofMillis(1900));

    phone.faults().limitAirRate(0);
    assertThat(time.until("the bitpool is back", () -> bitpool() == 53, phone, car))
        .isBetween(Duration.ofSeconds(5), Duration.ofSeconds(35));
    time.pass(Duration.ofMillis(100), phone, car);
    assertThat(unit.framesHeard()).isEqualTo(song.framesRead());
  }

  private int bitpool() {
    Object value = Await.result(phone.adapter().dump());
    for (String key :
        List.of(
            "profiles", "a2dp-source", "devices", car.address().toString(), "encoder", "bitpool")) {
      value = ((Map<?, ?>) value).get(key);
    }
    return (Integer) value;
  }
}
