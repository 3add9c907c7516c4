package bt.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MeasuringTest {
  private static final Address PHONE = Address.parse("00:00:00:00:00:0A");

  @Test
  void theLongestGapCountsFromThePacketBeforeARestart() {
    Gaps gaps = new Gaps();
    Duration audio = Duration.ofNanos(10);
    gaps.packet(0, audio);
    gaps.packet(900, audio);
    gaps.stop();
    assertThat(gaps.wasStopped()).isTrue();

    gaps.restart();
    gaps.packet(940, audio);
    gaps.packet(941, audio);
    assertThat(gaps.longest()).hasNanos(40);
    assertThat(gaps.wasStopped()).isFalse();
  }

  @Test
  void packetsThatAreLostDamagedOrDiscardedAreLostFrames() {
    Reception before = reception(10, 6400, 7, 0);
    assertThat(reception(20, 12_800, 7, 0).since(before).lostFrames()).isZero();
    assertThat(reception(20, 10_880, 9, 1).since(before).lostFrames()).isEqualTo(4 * 640);
  }

  @Test
  void aStreamThatHasGoneIsNotTakenForOneWithoutLoss() {
    assertThatThrownBy(() -> Reception.in(Map.of("profiles", Map.of()), PHONE))
        .hasMessageContaining("no audio stream");
  }

  private static Reception reception(int packets, int frames, int lost, int ofEachFault) {
    Map<String, Object> stream =
        Map.of(
            "packets", packets,
            "frames", frames,
            "lost", lost,
            "repeated", ofEachFault,
            "damaged", ofEachFault,
            "discarded", ofEachFault);
    Map<String, Object> sink = Map.of("devices", Map.of(PHONE.toString(), stream));
    return Reception.in(Map.of("profiles", Map.of("a2dp-sink", sink)), PHONE);
  }
}
