package bt.profile.a2dp;

import static bt.profile.a2dp.CountingSource.values;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The bit rate on a link that carries a chosen number of packets a second; the song needs 300. */
class CongestionTest extends A2dpFixture {
  /** Like SBC, it puts more audio in a packet at a lower rate, here by sending only a part. */
  private static final class Thrifty extends FakeCodec {
    final List<Short> taken = new ArrayList<>();

    @Override
    public Encoder encoder(byte[] configuration, int maxPayload, Settings settings) {
      return new Encoder() {
        private int share = 100;

        @Override
        public int framesPerCall() {
          return PACKET_FRAMES * 100 / share;
        }

        @Override
        public List<byte[]> encode(short[] samples) {
          for (int i = 0; i < samples.length; i += 2) {
            taken.add(samples[i]);
          }
          return List.of(new byte[1]);
        }

        @Override
        public void limitBitRate(int percent) {
          share = percent;
        }

        @Override
        public Map<String, Object> dump() {
          return Map.of("share", share);
        }
      };
    }
  }

  private final Thrifty thrifty = new Thrifty();
  private CountingSource song;

  @BeforeEach
  void startASong() {
    stack.addService(AudioCodec.class, thrifty, 1);
    connectSource();
    song = playLongSong();
    peer.media.stall();
  }

  @Test
  void itDropsUntilTheSongKeepsItsPaceAndThenRecovers() {
    carry(200, 2);
    assertThat(share()).isBetween(50, 66);
    int position = song.position;
    carry(200, 2);
    assertThat(song.position - position).isGreaterThanOrEqualTo(2 * 44_100 - 300);
    assertThat(thrifty.taken.equals(values(0, song.position))).as("nothing is skipped").isTrue();

    int low = share();
    swap();
    assertThat(share()).isEqualTo(low);
    peer.media.resume();
    advance(4100);
    assertThat(share()).isBetween(low + 5, low + 15);
    advance(18_000);
    assertThat(share()).isEqualTo(100);
  }

  @Test
  void aLiveSourceStopsLosingAudio() {
    song.live = true;
    carry(125, 3);
    Object dropped = dumped(source, "droppedFrames");
    carry(125, 2);
    assertThat(dumped(source, "droppedFrames")).isNotEqualTo(0L).isEqualTo(dropped);
  }

  @Test
  void itHasAFloor() {
    carry(25, 8);
    assertThat(share()).isEqualTo(30);
  }

  @Test
  void aShortStallChangesNothing() {
    advance(120);
    carry(1000, 2);
    assertThat(share()).isEqualTo(100);
  }

  @Test
  void theSettingTurnsItOffAtOnce() {
    carry(200, 1);
    assertThat(share()).isLessThan(100);
    stack.set("a2dp.adaptive", "false");
    carry(200, 2);
    assertThat(share()).isEqualTo(100);
  }

  private void carry(int packetsASecond, int seconds) {
    for (int i = 0; i < packetsASecond * seconds; i++) {
      advance(1000 / packetsASecond);
      peer.media.drain(1);
    }
  }

  private int share() {
    return (Integer) ((Map<?, ?>) dumped(source, "encoder")).get("share");
  }
}
