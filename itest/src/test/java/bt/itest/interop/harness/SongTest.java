package bt.itest.interop.harness;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;

/** The comparison that judges recordings must be able to fail. */
class SongTest {
  private static final int PACKET = 128 * Sound.CHANNELS;

  private final Song song = new Song(44_100, 2);
  private final short[] samples = song.sound().samples();

  @Test
  void acceptsADelayAndACodecsNoise() {
    Random noise = new Random(1);
    song.assertHeardIn(recording(i -> samples[Math.max(0, i - 146)] + noise.nextInt(-200, 200)));
  }

  @Test
  void noticesOneLostPacket() {
    int last = samples.length - 1;
    assertRefused(i -> samples[i < last / 2 ? i : Math.min(last, i + PACKET)], "note 5");
  }

  @Test
  void noticesSwappedChannels() {
    assertRefused(i -> samples[i ^ 1], "note 1");
  }

  @Test
  void noticesHalfTheLevel() {
    assertRefused(i -> samples[i] / 2, "note 1");
  }

  @Test
  void noticesSilence() {
    assertRefused(i -> 0, "hold the tune");
  }

  private void assertRefused(IntUnaryOperator sample, String complaint) {
    assertThatThrownBy(() -> song.assertHeardIn(recording(sample))).hasMessageContaining(complaint);
  }

  private Sound recording(IntUnaryOperator sample) {
    short[] heard = new short[samples.length];
    for (int i = 0; i < heard.length; i++) {
      heard[i] = (short) sample.applyAsInt(i);
    }
    return new Sound(44_100, heard);
  }
}
