package bt.core.adapter;

import static bt.core.bench.Bench.PEER_HEX;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.api.Address;
import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanFilter;
import bt.api.le.ScanReport;
import bt.core.device.LeBond;
import bt.core.le.LeRequests;
import bt.fuzz.FuzzTarget;
import bt.fuzz.Packets;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * What strangers broadcast, during a scan and an inquiry. A step is a kind, a type and a sender,
 * then the data, around which a sound event is built; or else a whole report as it is.
 */
class AdvertisingDataFuzzTest extends FuzzTarget {
  private static final int LEGACY = 0;
  private static final int EXTENDED = 1;
  private static final int INQUIRY = 2;
  private static final int LONGEST_DATA = 1650;

  /** Public, static, one that the bonded device's key resolves, and a stranger's private one. */
  private static final List<byte[]> SENDERS =
      Stream.of("00" + PEER_HEX, "01 0100000000c0", "01 aafb0d948170", "01 010000000040")
          .map(Hex::bytes)
          .toList();

  private static final ScanFilter FILTER =
      ScanFilter.ANY
          .withService(Uuids.of(0x180D))
          .or(ScanFilter.ANY.withNamePrefix("pu").withMinRssi(-70))
          .or(ScanFilter.ANY.withManufacturer(0x004C))
          .or(ScanFilter.ANY);

  @Override
  protected List<byte[]> seeds() {
    String fields =
        "020106 03030d18 05050d180000 020af4 03194003 05ff4c000102 04160f1864 06200f18000064"
            + ("1107" + "ab".repeat(16) + "1221" + "cd".repeat(17));
    String fragment = "01 20 01" + "e416" + "ab".repeat(227);
    return List.of(
        Packets.hex("00 00 00 020106 03030d18", "00 04 00 060950756c7365", "00 03 02 0408e4b8ad"),
        Packets.hex(
            "01 21 03 060950", "01 01 03 756c7365" + fields, "01 1b 03 020941", "01 40 12 05"),
        Packets.hex(Collections.nCopies(9, fragment).toArray(String[]::new)),
        Packets.hex("02 00 00 0409436172" + fields + "0000", "02 00 01 020843"),
        Packets.hex(
            "03 02 02 00 00" + PEER_HEX + "03 020106 c4 04 00" + PEER_HEX + "00 7f",
            "03 0d 01 0000 ff 000000000000 01 01 03 7f c4 0000 00 000000000000 03 020941"));
  }

  @Override
  protected void feed(byte[] input) {
    assertReads(AdvertisingData.parse(input));

    BootedLayers layers = new BootedLayers();
    assertTrue(layers.boot());
    layers
        .controller
        .devices()
        .get(new Address(7))
        .bond(
            new LeBond(
                Optional.empty(),
                Optional.empty(),
                16,
                false,
                true,
                Optional.of(BootedLayers.IRK)));
    List<ScanReport> reports = new ArrayList<>();
    layers.le.request(
        new LeRequests(
            List.of(new LeRequests.Scan((adapter, report) -> reports.add(report), FILTER, true)),
            List.of()),
        false);
    layers.request(() -> layers.inquirer.inquire(Duration.ofSeconds(2), found -> {}));
    for (byte[] step : Packets.split(input)) {
      send(layers.chip, ByteReader.littleEndian(Arrays.copyOf(step, Math.max(3, step.length))));
      layers.settle();
    }
    layers.finish();

    for (ScanReport report : reports) {
      assertTrue(report.advertisement().size() <= LONGEST_DATA);
      assertTrue(report.scanResponse().size() <= LONGEST_DATA);
      assertReads(report.data());
    }
  }

  private static void send(StrictController chip, ByteReader in) {
    int kind = in.u8() & 3;
    if (kind > INQUIRY) {
      chip.event(0x3E, in.rest());
      return;
    }
    int type = in.u8();
    int sender = in.u8();
    byte[] from = SENDERS.get(sender & 3);
    byte[] data = in.bytes(Math.min(in.remaining(), kind == INQUIRY ? 240 : 229));
    ByteWriter out = ByteWriter.littleEndian();
    switch (kind) {
      case LEGACY -> out.u8(2).u8(1).u8(type).bytes(from).u8(data.length).bytes(data).u8(-60);
      case EXTENDED -> {
        out.u8(0x0D).u8(1).u16(type).bytes(from).u16(0x0101).u8(sender >> 4).u16(0xC47F).zeros(9);
        out.u8(data.length).bytes(data);
      }
      default -> out.u8(1).bytes(from, 1, 6).u8(type).zeros(7).bytes(Arrays.copyOf(data, 240));
    }
    chip.event(kind == INQUIRY ? 0x2F : 0x3E, out.toArray());
  }

  private static void assertReads(AdvertisingData data) {
    assertEquals(data, AdvertisingData.parse(data.bytes()));
    assertTrue(data.name().filter(name -> name.isEmpty() || name.contains("\0")).isEmpty());
    int found =
        data.services().size()
            + data.serviceData().size()
            + data.manufacturerData().size()
            + (int)
                Stream.of(data.flags(), data.txPower(), data.appearance())
                    .filter(OptionalInt::isPresent)
                    .count();
    assertTrue(2 * found <= data.size(), "more values than the bytes can hold");
  }
}
