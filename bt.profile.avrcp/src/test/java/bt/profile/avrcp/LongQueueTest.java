package bt.profile.avrcp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.MediaKey;
import bt.api.media.NowPlaying;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.Track;
import bt.testkit.FakeChannel;
import bt.testkit.Hex;
import java.util.AbstractList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A car browses a queue of 10,000 items. The cost is counted in items taken from the player. */
class LongQueueTest extends Bench implements NowPlaying {
  private static final int ITEMS = 10_000;

  private int taken;

  @BeforeEach
  void start() {
    startTarget();
    stack.addService(NowPlaying.class, this);
    open();
  }

  @Override
  public List<QueueItem> queue() {
    return new AbstractList<>() {
      @Override
      public QueueItem get(int index) {
        taken++;
        return new QueueItem(index + 1, Track.titled("Wave " + index));
      }

      @Override
      public int size() {
        return ITEMS;
      }
    };
  }

  @Override
  public Playback playback() {
    return Playback.NOTHING;
  }

  @Override
  public void press(MediaKey key) {}

  @Override
  public void release(MediaKey key) {}

  @Override
  public Registration watch(Runnable watcher) {
    return () -> {};
  }

  @Test
  void everyPageAndEveryItemCostOneReadingOfTheQueue() {
    FakeChannel car = browse().channel;
    int listed = 0;
    while (listed < ITEMS) {
      ByteReader page = ask(car, 0x71, ByteWriter.bigEndian().u8(3).u32(listed).u32(ITEMS).u8(0));
      page.skip(2);
      int count = page.u16();
      assertThat(count).isPositive();
      listed += count;
    }
    for (int uid = 1; uid <= ITEMS; uid++) {
      byte[] item = ask(car, 0x73, ByteWriter.bigEndian().u8(3).u64(uid).u16(0).u8(0)).rest();
      assertThat(new String(item, UTF_8)).endsWith("Wave " + (uid - 1));
    }
    assertThat(taken).isEqualTo(ITEMS);
  }

  @Test
  void aPageStaysShortWhateverTheCarTakes() {
    Browser car = new Browser(peer.open(Browser.PSM, 65_535));
    assertThat(Hex.bytes(car.exchange("00 110e 71 000a 03 00000000 ffffffff 00")))
        .hasSizeBetween(8_100, 8_192);
  }

  /** Gives what follows the status of success. */
  private static ByteReader ask(FakeChannel car, int id, ByteWriter parameters) {
    car.receive(
        ByteWriter.bigEndian()
            .u24(0x110E)
            .u8(id)
            .u16(parameters.size())
            .bytes(parameters.toArray())
            .toArray());
    ByteReader answer = ByteReader.bigEndian(car.take());
    answer.skip(6);
    assertThat(answer.u8()).isEqualTo(4);
    return answer;
  }
}
