package bt.core.l2cap;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.core.l2cap.ReliableFrame.Information;
import bt.core.l2cap.ReliableFrame.Part;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Puts packets together from I-frames that come in order (3.3.2, 3.3.4). */
final class Reassembly {
  private final int mtu;
  private final int mps;
  private @Nullable ByteWriter partial;
  private int expected;

  Reassembly(int mtu, int mps) {
    this.mtu = mtu;
    this.mps = mps;
  }

  /**
   * Gives the packet that this frame completes, if it does.
   *
   * @throws MalformedPacketException if a length or the order of the parts is wrong
   */
  Optional<byte[]> add(Information frame) {
    Part part = frame.part();
    boolean first = part == Part.WHOLE || part == Part.START;
    boolean last = part == Part.WHOLE || part == Part.END;
    require(first == (partial == null), "a segment out of place");
    ByteReader in = ByteReader.littleEndian(frame.data());
    if (first) {
      expected = part == Part.START ? in.u16() : in.remaining();
    }
    require(in.remaining() <= mps, "a frame longer than the MPS");
    require(expected <= mtu, "a packet longer than the MTU");
    ByteWriter packet = (partial == null ? ByteWriter.littleEndian() : partial).bytes(in.rest());
    require(
        last ? packet.size() == expected : packet.size() <= expected,
        "a packet of another length than it said");
    partial = last ? null : packet;
    return last ? Optional.of(packet.toArray()) : Optional.empty();
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new MalformedPacketException(otherwise);
    }
  }
}
