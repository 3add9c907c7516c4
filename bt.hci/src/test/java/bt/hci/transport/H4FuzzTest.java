package bt.hci.transport;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.fuzz.FuzzTarget;
import bt.fuzz.Packets;
import bt.testkit.Hex;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Reads from a UART and from a socket. The first byte of each says what happens before it. */
class H4FuzzTest extends FuzzTarget {
  private static final int SILENCE = 1;
  private static final int RESET_SENT = 2;
  private static final HciPacket RESET = new HciPacket(HciPacket.Type.COMMAND, Hex.bytes("030c00"));
  private static final String RESET_DONE = "04 0e0401030c00";
  private static final String DATA = "02 01200500 01004000aa";

  @Override
  protected List<byte[]> seeds() {
    return List.of(
        Packets.hex("02" + RESET_DONE + DATA, "00 04 1305010100", "00 0100 04 ff00"),
        Packets.hex("02 ff 04 0e04", "03" + RESET_DONE, "00 0000 04 0f0400010504 04 100101"),
        Packets.hex("00" + DATA + "02 0120", "01 04 050400010013 02 0100ffff"),
        Packets.hex("00 01 030c00 03 010002aabb 05 01000200aabb"));
  }

  @Override
  protected void feed(byte[] input) {
    List<byte[]> reads = Packets.split(input);
    List<HciPacket> packets = new ArrayList<>();
    AtomicLong now = new AtomicLong();
    H4Framer uart = H4Framer.onUart(now::get, packets::add, () -> {});
    read(uart, reads, now, packets);
    packets.forEach(packet -> assertTrue(H4Header.isPlausible(packet.type(), packet.bytes())));
    assertRecoversAtReset(uart, packets);

    packets.clear();
    read(H4Framer.reliable(HciPacket.Type.COMMAND, packets::add), reads, now, packets);
    assertTrue(packets.stream().noneMatch(packet -> packet.type() == HciPacket.Type.COMMAND));

    packets.clear();
    H4Framer.reliable(HciPacket.Type.EVENT, packets::add).accept(ByteBuffer.wrap(input));
    assertTrue(packets.stream().noneMatch(packet -> packet.type() == HciPacket.Type.EVENT));
    assertCutsDoNotMatter(input);
  }

  private static void read(
      H4Framer framer, List<byte[]> reads, AtomicLong now, List<HciPacket> packets) {
    for (byte[] read : reads) {
      ByteBuffer bytes = ByteBuffer.wrap(read);
      int before = bytes.hasRemaining() ? bytes.get() : 0;
      now.addAndGet((before & SILENCE) == 0 ? 0 : H4Framer.SILENCE.toNanos());
      if ((before & RESET_SENT) != 0) {
        framer.sending(RESET);
      }
      framer.accept(bytes);
      assertEquals(0, bytes.remaining());
    }
    for (HciPacket packet : packets) {
      assertEquals(H4Header.packetSize(packet.type(), packet.bytes()), packet.bytes().length);
    }
  }

  /** Whatever came before, a repeated Reset brings the framing back. */
  private static void assertRecoversAtReset(H4Framer framer, List<HciPacket> packets) {
    for (int i = 0; i < 2; i++) {
      framer.sending(RESET);
      framer.accept(ByteBuffer.wrap(Hex.bytes(RESET_DONE)));
    }
    packets.clear();
    framer.accept(ByteBuffer.wrap(Hex.bytes(DATA)));
    assertEquals("[ACL 0120050001004000aa]", packets.toString());
  }

  private static void assertCutsDoNotMatter(byte[] stream) {
    List<ByteBuffer> atOnce = new ArrayList<>();
    List<ByteBuffer> singly = new ArrayList<>();
    H4Framer.onUart(() -> 0, packet -> atOnce.add(H4Framer.frame(packet)), () -> {})
        .accept(ByteBuffer.wrap(stream));
    H4Framer framer =
        H4Framer.onUart(() -> 0, packet -> singly.add(H4Framer.frame(packet)), () -> {});
    for (int i = 0; i < stream.length; i++) {
      framer.accept(ByteBuffer.wrap(stream, i, 1));
    }
    assertEquals(atOnce, singly);
  }
}
