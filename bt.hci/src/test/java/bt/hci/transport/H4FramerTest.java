package bt.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Hex;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.junit.jupiter.api.Test;

class H4FramerTest {
  private final List<String> packets = new ArrayList<>();
  private final H4Framer framer =
      new H4Framer(
          EnumSet.of(HciPacket.Type.EVENT, HciPacket.Type.ACL),
          packet -> packets.add(packet.toString()));

  @Test
  void findsThePacketsHoweverTheBytesAreCut() {
    byte[] stream = Hex.bytes("04 0e0401030c00 02 01200001" + "ab".repeat(256) + "04 ff00");
    for (int size = 1; size <= stream.length; size++) {
      packets.clear();
      for (int start = 0; start < stream.length; start += size) {
        framer.accept(ByteBuffer.wrap(stream, start, Math.min(size, stream.length - start)));
      }
      assertThat(packets)
          .containsExactly("EVENT 0e0401030c00", "ACL 01200001" + "ab".repeat(256), "EVENT ff00");
    }
  }

  @Test
  void passesOverBytesThatCannotBeginAPacket() {
    framer.accept(ByteBuffer.wrap(Hex.bytes("00 ff 01 80 04 0e0401030c00")));
    assertThat(packets).containsExactly("EVENT 0e0401030c00");
  }
}
