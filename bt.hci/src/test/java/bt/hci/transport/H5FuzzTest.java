package bt.hci.transport;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.api.io.ByteReader;
import bt.fuzz.FuzzTarget;
import bt.fuzz.Packets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Both ends of a link. The first byte of each step says what the rest is. */
class H5FuzzTest extends FuzzTarget {
  private static final int WIRE_BYTES = 0;

  /** Flags, type and payload, to which the checksums are added: a fuzzer would rarely find them. */
  private static final int FRAME = 1;

  private static final int SEND = 2;
  private static final int WAIT = 3;

  /** Every control message, a window of packets twice over, and an acknowledgement. */
  private static final int MOST_FRAMES_DUE = 7 + 14 + 1;

  private static final Set<String> LOSSES =
      Set.of("the controller has restarted", "it has acknowledged nothing for 5 s");

  @Override
  protected List<byte[]> seeds() {
    String traffic = "01 c802 01200100c0";
    return List.of(
        Packets.hex(
            "01 000f 017e",
            "01 000f 027d",
            "01 000f 03fc17",
            "01 000f 047b17",
            "02 02 aabb",
            "02 02 db",
            traffic,
            "03 0b",
            "01 1000",
            "01 000f 0778",
            "02 03 00",
            "03 06",
            "01 000f 06f9",
            "01 000f 05fa",
            "01 9104 ff00",
            "01 000f 017e"),
        Packets.hex(
            "00 c0002f00d0027dc0 c0003f00dbdc047b02c0",
            "02 02",
            "00 c08024005bff00c0",
            "03 ff",
            "03 ff"));
  }

  @Override
  protected void feed(byte[] input) {
    for (H5Link.Role role : H5Link.Role.values()) {
      try {
        new Run(role).take(Packets.split(input));
      } catch (IOException lost) {
        assertTrue(role == H5Link.Role.HOST && LOSSES.contains(lost.getMessage()), lost::toString);
      }
    }
  }

  private static final class Run {
    private final Slip slip = new Slip(H5Frame.LONGEST);
    private final H5Link link;
    private long now;

    Run(H5Link.Role role) {
      link = new H5Link(role, H5End.RESEND, () -> now);
    }

    void take(List<byte[]> steps) throws IOException {
      int sends = 0;
      for (byte[] step : steps) {
        ByteReader in = ByteReader.littleEndian(Arrays.copyOf(step, Math.max(2, step.length)));
        switch (in.u8() & 3) {
          case WIRE_BYTES -> hear(ByteBuffer.wrap(in.rest()));
          case FRAME -> hear(Slip.encode(frame(in).toBytes()));
          case SEND -> {
            sends++;
            link.send(packet(in));
          }
          case WAIT -> now += Duration.ofMillis(10L * in.u8()).toNanos();
          default -> throw new AssertionError();
        }
        speak(MOST_FRAMES_DUE + sends);
      }
    }

    private static H5Frame frame(ByteReader in) {
      int flags = in.u8();
      int type = in.hasRemaining() ? in.u8() & 0xF : H5Frame.ACK;
      return new H5Frame(
          flags & 7, flags >> 3 & 7, (flags & 0x40) != 0, (flags & 0x80) != 0, type, payload(in));
    }

    private static HciPacket packet(ByteReader in) {
      return new HciPacket(
          in.u8() == 3 ? HciPacket.Type.SYNCHRONOUS : HciPacket.Type.ACL, payload(in));
    }

    private static byte[] payload(ByteReader in) {
      return in.bytes(Math.min(in.remaining(), H5Frame.LONGEST_PAYLOAD));
    }

    private void hear(ByteBuffer bytes) throws IOException {
      for (byte[] content = slip.next(bytes); content != null; content = slip.next(bytes)) {
        H5Frame frame = H5Frame.parse(content);
        if (frame != null) {
          assertArrayEquals(content, frame.toBytes());
          HciPacket packet = link.receive(frame);
          if (packet != null) {
            assertEquals(H4Header.packetSize(packet.type(), packet.bytes()), packet.bytes().length);
          }
        }
      }
    }

    /** The writer must come to rest, or its thread would spin. */
    private void speak(int most) throws IOException {
      int count = 0;
      for (H5Frame frame = link.next(); frame != null; frame = link.next()) {
        assertTrue(++count <= most, "frames without end");
        assertNotNull(H5Frame.parse(frame.toBytes()));
      }
      assertTrue(link.nanosUntilDue() > 0, "the writer would not sleep");
    }
  }
}
