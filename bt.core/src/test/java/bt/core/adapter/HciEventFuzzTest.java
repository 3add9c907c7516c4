package bt.core.adapter;

import static bt.core.bench.Bench.KEY_HEX;
import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.PEER_HEX;

import bt.api.Bearer;
import bt.api.SecurityLevel;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.le.AdvertisingData;
import bt.api.le.LeLinks;
import bt.core.le.LeRequests;
import bt.core.link.Link;
import bt.fuzz.FuzzTarget;
import bt.fuzz.Packets;
import bt.hci.packet.Status;
import bt.hci.transport.HciPacket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * All that a controller sends, from its first answer on, while applications use it. The first byte
 * of each step says what the rest is. Answers that come first are those of the boot.
 */
class HciEventFuzzTest extends FuzzTarget {
  private static final int ANSWER = 1;
  private static final int DATA = 2;
  private static final int WAIT = 3;
  private static final int EVENT = 4;
  private static final int REQUEST = 5;
  private static final int STALL = 6;

  private static final String EXTENDED = "01 0320 00 2239000000000000";
  private static final String PAGED = "04 04" + PEER_HEX + "040424 01";
  private static final String CONNECTED = "04 03 00 2a00" + PEER_HEX + "01 00";
  private static final String ENDED = "04 05 00 2a00 13";
  private static final String HEARD = "04 3e 02 01 00 00" + PEER_HEX + "03 020106 c4";
  private static final String TIMING = "2800 0000 f401";

  @Override
  protected List<byte[]> seeds() {
    return List.of(
        Packets.hex(
            PAGED,
            "04 12 00" + PEER_HEX + "00",
            CONNECTED,
            "04 07 00" + PEER_HEX + "4361720000",
            "06",
            "02 2a20 0800 0100 08",
            "02 2a10 01 0400 aabbccdd",
            "04 13 01 2a00 0100",
            "04 14 00 2a00 02 0008",
            "05 0b",
            "05 03",
            ENDED,
            "04 ff 01",
            "04 10 00"),
        Packets.hex(
            "05 00",
            CONNECTED,
            "05 04",
            "04 17" + PEER_HEX,
            "04 31" + PEER_HEX,
            "04 32" + PEER_HEX + "030004",
            "04 33" + PEER_HEX + "40e20100",
            "04 36 00" + PEER_HEX,
            "04 18" + PEER_HEX + KEY_HEX + "04",
            "04 06 00 2a00",
            "04 08 00 2a00 01",
            "04 30 00 2a00",
            "03 ff",
            ENDED),
        Packets.hex(
            "05 0c",
            PAGED,
            "02 2a20 0600 0100 0a01 0200 0300",
            CONNECTED,
            "04 16" + PEER_HEX,
            "04 34" + PEER_HEX,
            "04 35" + PEER_HEX,
            "04 3b" + PEER_HEX + "01000000"),
        Packets.hex(
            "05 02",
            "04 02 01" + PEER_HEX + "01 0000 040424 0000",
            "04 22 01 010000000000 01 00 040424 0000 c4",
            "04 2f 01 020000000000 01 00 040424 0000 c4 0409436172",
            "01 0504 0c",
            "05 00",
            "04 01 00",
            "04 07 04" + PEER_HEX,
            "03 20",
            "04 0e 00 0000",
            "04 0f 00 01 0000"),
        Packets.hex(
            "05 05",
            "05 01",
            HEARD,
            "04 3e 01 00 2a00 00 00" + PEER_HEX + TIMING + "00",
            "05 08",
            "04 3e 03 00 2a00 0600 0000 6400",
            "04 3e 06 2a00 1800" + TIMING,
            "04 3e 07 2a00 fb00 4808 fb00 4808",
            "02 2a20 0c00 0500 1201 0800 1800" + TIMING,
            "05 0a",
            "04 05 00 2a00 3e",
            "03 0b",
            HEARD,
            "03 ff",
            "04 3e 01 02" + "00".repeat(17)),
        Packets.hex(
            EXTENDED,
            "05 06",
            "05 07",
            "03 0b",
            "04 3e 0a 00 2a00 01 01 aafb0d948170" + "00".repeat(12) + TIMING + "00",
            "04 3e 12 00 00 2a00 00",
            "04 3e 05 2a00" + "00".repeat(10),
            "05 09",
            "04 3e 0c 00 2a00 02 02",
            "05 0d",
            "03 01",
            ENDED),
        Packets.hex("01 0310 00 0000 0000 6000 0000", "01 0220 00 0000 00", "05 07", "01 0a20"));
  }

  @Override
  protected void feed(byte[] input) {
    BootedLayers layers = new BootedLayers();
    boolean booted = false;
    for (byte[] step : Packets.split(input)) {
      ByteReader in = ByteReader.littleEndian(Arrays.copyOf(step, Math.max(3, step.length)));
      int kind = in.u8();
      if (kind == ANSWER) {
        layers.chip.answerOnce(in.u16(), in.rest());
        continue;
      }
      booted = booted || layers.boot();
      if (!booted) {
        break;
      }
      switch (kind) {
        case DATA ->
            layers.receive(
                new HciPacket(
                    HciPacket.Type.ACL,
                    ByteWriter.littleEndian()
                        .u16(in.u16())
                        .u16(in.remaining())
                        .bytes(in.rest())
                        .toArray()));
        case WAIT -> layers.advance(Duration.ofMillis(100L * in.u8()));
        case EVENT ->
            layers.chip.event(
                in.u8(), Arrays.copyOfRange(step, Math.min(2, step.length), step.length));
        case REQUEST -> request(layers, in.u8());
        case STALL -> layers.chip.toggleKeepingBuffers();
        default -> layers.receive(new HciPacket(HciPacket.Type.EVENT, in.rest()));
      }
      layers.settle();
    }
    layers.finish();
  }

  private static void request(BootedLayers layers, int number) {
    Duration interval = Duration.ofMillis(10);
    switch (number) {
      case 0 -> layers.request(() -> layers.pager.connect(PEER));
      case 1 -> layers.request(() -> layers.le.connect(PEER));
      case 2 -> layers.request(() -> layers.inquirer.inquire(Duration.ofSeconds(2), found -> {}));
      case 3 -> onEachLink(layers, link -> layers.links.disconnect(link, Status.POWER_OFF));
      case 4 ->
          onEachLink(
              layers,
              link ->
                  link.bearer() == Bearer.LE
                      ? layers.smp.secure(link, SecurityLevel.ENCRYPTED)
                      : layers
                          .controller
                          .policy()
                          .inviting(
                              link.address(), Bearer.CLASSIC, () -> layers.security.secure(link)));
      case 5, 6, 7 -> layers.le.request(wishes(number - 5), number == 6);
      case 8 ->
          onEachLink(
              layers,
              link ->
                  layers
                      .le
                      .tuner()
                      .requestTiming(link.address(), interval, interval, 0, Duration.ofSeconds(1)));
      case 9 ->
          onEachLink(
              layers, link -> layers.le.tuner().requestPhy(link.address(), LeLinks.Phy.LE_2M));
      case 10 -> layers.le.hold(PEER, () -> true);
      case 11 -> layers.links.all().forEach(layers.links::wake);
      case 12 -> layers.controller.policy().openWindow(Duration.ofMinutes(1));
      case 13 -> layers.le.request(LeRequests.NONE, false);
      case 14 -> layers.pager.close();
      default -> {}
    }
  }

  private static void onEachLink(BootedLayers layers, Function<Link, CompletableFuture<?>> call) {
    layers.links.all().stream().limit(2).forEach(link -> layers.request(() -> call.apply(link)));
  }

  /** A scan, and advertisements of which the first needs the extended commands. */
  private static LeRequests wishes(int extra) {
    List<LeRequests.Advert> adverts = new ArrayList<>();
    for (int i = 0; i < 2 * extra; i++) {
      AdvertisingData data = AdvertisingData.EMPTY.withName("x".repeat(i == 0 ? 40 : i));
      adverts.add(LeRequests.Advert.of(() -> data));
    }
    return new LeRequests(List.of(LeRequests.Scan.of((adapter, report) -> {})), adverts);
  }
}
