package bt.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.testkit.Hex;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FramingPropertiesTest {
  private final Random random = new Random(7);

  @Test
  void h4GivesBackAnyPacketsHoweverTheyAreCut() {
    List<String> sent = new ArrayList<>();
    ByteWriter stream = ByteWriter.littleEndian();
    for (int i = 0; i < 500; i++) {
      HciPacket packet = anyPacketFromAController();
      sent.add(packet.toString());
      stream.bytes(H4Framer.frame(packet).array());
    }

    List<String> received = new ArrayList<>();
    H4Framer framer =
        H4Framer.reliable(HciPacket.Type.COMMAND, packet -> received.add(packet.toString()));
    for (ByteReader in = ByteReader.littleEndian(stream.toArray()); in.hasRemaining(); ) {
      framer.accept(ByteBuffer.wrap(in.bytes(Math.min(in.remaining(), random.nextInt(600)))));
    }

    assertThat(received).isEqualTo(sent);
  }

  @Test
  void h5GivesBackAnyFrame() {
    Slip slip = new Slip(H5Frame.LONGEST);
    for (int i = 0; i < 300; i++) {
      H5Frame sent =
          new H5Frame(
              random.nextInt(8),
              random.nextInt(8),
              random.nextBoolean(),
              random.nextBoolean(),
              random.nextInt(16),
              bytes(i == 0 ? H5Frame.LONGEST_PAYLOAD : random.nextInt(1100)));

      H5Frame received = H5Frame.parse(slip.next(Slip.encode(sent.toBytes())));

      assertThat(fields(received)).isEqualTo(fields(sent));
    }
  }

  private static List<Object> fields(H5Frame frame) {
    return List.of(
        frame.sequence(),
        frame.ack(),
        frame.checked(),
        frame.reliable(),
        frame.type(),
        Hex.of(frame.payload()));
  }

  private HciPacket anyPacketFromAController() {
    HciPacket.Type type = H4Header.typeOf(2 + random.nextInt(4));
    boolean wide = type == HciPacket.Type.ACL || type == HciPacket.Type.ISO;
    int length = random.nextInt(wide ? 1100 : 256);
    ByteWriter out = ByteWriter.littleEndian().bytes(bytes(type.headerSize() - (wide ? 2 : 1)));
    return new HciPacket(
        type, (wide ? out.u16(length) : out.u8(length)).bytes(bytes(length)).toArray());
  }

  private byte[] bytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }
}
