package bt.core.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.io.ByteWriter;
import bt.core.device.LeBond;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.testkit.Hex;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Scanning among thousands of advertisers, each with a name and a private address. */
class CrowdTest extends LeBench {
  private static final long RESOLVABLE = 0x4000_0000_0000L;
  private static final int BONDS = 8;

  private int heard;

  @BeforeEach
  void scan() {
    start(0);
    wish(List.of((adapter, report) -> heard++));
  }

  /** Allocation stands in for time: listing a device and trying the keys both allocate much. */
  @Test
  void aReportCostsNoMoreAmongTenThousandThanAmongOneThousand() {
    for (int number = 1; number <= BONDS; number++) {
      bench
          .controller
          .devices()
          .get(new Address(number))
          .bond(
              new LeBond(
                  Optional.empty(), Optional.empty(), 16, false, true, Optional.of(SAMPLE_IRK)));
    }

    long few = bytesForEachReport(1_000);
    long many = bytesForEachReport(10_000);

    assertThat(heard).isEqualTo(22_000);
    assertThat(many).isLessThan(few * 5 / 4);
    assertThat(bench.controller.devices().all()).hasSizeLessThanOrEqualTo(BONDS + 256);
    assertThat(
            IntStream.range(0, 10_000)
                .filter(number -> le.advertisedBy(addressOf(number)).isPresent()))
        .hasSize(ScanReports.LIMIT);
  }

  @Test
  void anAdvertiserThatHadToWaitIsListedLater() {
    int last = ScanReports.LISTING_BURST;
    hear(last + 1);
    assertThat(bench.controller.devices().find(addressOf(last - 1))).isPresent();
    assertThat(bench.controller.devices().find(addressOf(last))).isEmpty();

    bench.advance(ScanReports.LISTING_INTERVAL);
    hear(last + 1);

    assertThat(bench.controller.devices().get(addressOf(last)).snapshot().name()).hasValue("Tag");
  }

  @Test
  void theSetOfStrangersStartsAfreshWhenItIsFull() {
    AddressSet set = new AddressSet();
    List<Address> crowd =
        IntStream.range(0, AddressSet.LIMIT).mapToObj(CrowdTest::addressOf).toList();
    Address latecomer = addressOf(AddressSet.LIMIT);
    crowd.forEach(set::add);
    assertThat(crowd).allMatch(set::contains);
    assertThat(set.contains(latecomer)).isFalse();

    set.add(latecomer);

    assertThat(crowd).noneMatch(set::contains);
    assertThat(set.contains(latecomer)).isTrue();
  }

  /** In a second round, as the first is new to the stack at any size. */
  private long bytesForEachReport(int crowd) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    hear(crowd);
    long before = threads.getCurrentThreadAllocatedBytes();
    hear(crowd);
    return (threads.getCurrentThreadAllocatedBytes() - before) / crowd;
  }

  private void hear(int crowd) {
    byte[] head = Hex.bytes("3e11 02 01 03 01");
    byte[] tail = Hex.bytes("05 0409546167 c4");
    HciPort.Receiver host = bench.controller.hci().receiver();
    for (int number = 0; number < crowd; number++) {
      host.received(
          new HciPacket(
              HciPacket.Type.EVENT,
              ByteWriter.littleEndian()
                  .bytes(head)
                  .address(addressOf(number))
                  .bytes(tail)
                  .toArray()));
      bench.settle();
    }
  }

  private static Address addressOf(int number) {
    return new Address(RESOLVABLE | (long) number << 24);
  }
}
