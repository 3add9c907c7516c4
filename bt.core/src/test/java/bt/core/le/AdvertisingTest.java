package bt.core.le;

import static bt.core.bench.Bench.HANDLE_HEX;
import static bt.core.bench.Bench.LOCAL;
import static bt.core.bench.Bench.PEER_HEX;
import static bt.core.bench.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.io.ByteReader;
import bt.api.le.Advertisement;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanReport;
import bt.core.bench.Bench;
import bt.hci.packet.LeAddress;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class AdvertisingTest extends LeBench {
  private final List<String> news = new ArrayList<>();

  private Advertisement named(String name) {
    return new Advertisement() {
      @Override
      public AdvertisingData data() {
        return AdvertisingData.EMPTY.withName(name);
      }

      @Override
      public void started(Adapter adapter, Address address) {
        news.add(name + " from " + address);
      }

      @Override
      public void failed(Adapter adapter, BluetoothException cause) {
        news.add(cause.getMessage());
      }
    };
  }

  @Test
  void legacyAdvertisingStartsAgainAfterAConnection() {
    start(0);
    wish(List.of(), named("A"));
    assertThat(bench.commands(0x2006))
        .containsExactly(hex("a000 a000 00 00 00 000000000000 07 00"));
    assertThat(bench.commands(0x2008)).containsExactly(hex("06 020102 020941" + "00".repeat(25)));
    connected(false, "00" + PEER_HEX);
    assertThat(bench.commands(0x200A)).containsExactly("01", "00", "01");
    assertThat(news).containsExactly("A from " + LOCAL);
  }

  @Test
  void advertisementsTakeTurnsOnTheOneLegacySet() {
    start(0);
    wish(List.of(), named("A"), named("B"));
    bench.advance(Advertiser.TURN.multipliedBy(2));
    assertThat(bench.commands(0x2008))
        .extracting(data -> data.substring(12, 14))
        .containsExactly("41", "42", "41");
  }

  @Test
  void eachExtendedSetIsItsOwn() {
    start(EXTENDED);
    Advertisement first = named("A");
    wish(List.of(), first, named("B".repeat(40)));
    assertThat(bench.commands(0x2036))
        .containsExactly(
            hex("00 1300 a00000 a00000 07 00 00 000000000000 00 7f 01 00 01 00 00"),
            hex("01 0100 a00000 a00000 07 00 00 000000000000 00 7f 01 00 01 01 00"));
    bench.commands(0x2039);
    bench.event(0x3E, "12 00 01" + HANDLE_HEX + "00");
    wish(List.of(), first);
    assertThat(bench.commands(0x2039))
        .containsExactly(hex("00 01 01 000000"), hex("01 01 01 000000"), hex("00 01 01 000000"));
  }

  @Test
  void dataThatDoesNotFitIsRefusedWithItsSize() {
    start(0);
    wish(List.of(), named("A".repeat(27)));
    assertThat(news)
        .containsExactly(
            "cannot advertise: the data takes 32 bytes and the scan response 0, but this controller sends at most 31 of each");
    assertThat(bench.chip.opcodes()).isEmpty();
  }

  @Test
  void withPrivacyOurAddressChangesAndOurKeyResolvesIt() {
    start(0);
    le.request(new LeRequests(List.of(), List.of(LeRequests.Advert.of(named("A")))), true);
    bench.advance(OwnAddress.ROTATION);
    assertThat(bench.commands(0x2005))
        .hasSize(2)
        .doesNotHaveDuplicates()
        .allSatisfy(
            hex -> {
              Address address = ByteReader.littleEndian(Hex.bytes(hex)).address();
              assertThat(new LeAddress(address, true).kind())
                  .isEqualTo(ScanReport.AddressType.RESOLVABLE);
              assertThat(new PrivateAddresses(SAMPLE_IRK).resolves(address)).isTrue();
              assertThat(news).contains("A from " + address);
            });
    assertThat(bench.commands(0x200A)).containsExactly("01", "00", "01");
  }

  @Test
  void ourIdentitySurvivesRestarts() {
    start(0);
    OwnIdentity first =
        OwnIdentity.load(
            bench.controller.devices().adapterValues(), new Address(0), new Address(0));
    bench.settle();
    OwnIdentity second =
        OwnIdentity.load(
            new Bench(home).controller.devices().adapterValues(), new Address(0), new Address(0));
    assertThat(second.key()).isEqualTo(first.key());
    assertThat(second.address()).isEqualTo(first.address());
    assertThat(second.address().kind()).isEqualTo(ScanReport.AddressType.STATIC);
  }

  @Test
  void withPrivacyNothingIsSentUntilThePrivateAddressIsSet() {
    start(0);
    bench.chip.answerOnce(0x2005, "0c");
    le.request(
        new LeRequests(
            List.of(LeRequests.Scan.of(listener)), List.of(LeRequests.Advert.of(named("A")))),
        true);
    bench.settle();
    assertThat(bench.chip.opcodes()).containsExactly(0x2005);
    bench.advance(LowEnergy.RETRY);
    assertThat(news)
        .singleElement()
        .asString()
        .startsWith("A from")
        .doesNotContain(LOCAL.toString());
  }
}
