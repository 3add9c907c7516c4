package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.state.Kept;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Joins the packets of one channel into messages (AVCTP 1.4, 6.1.2). */
public final class AvctpAssembler {
  /** Twice what AV/C allows, since some devices overstep that. */
  private static final int MAX_BODY = 2 * AvcFrame.MAX_SIZE;

  private static final int LABEL_AND_DIRECTION = 0xF0 | AvctpMessage.RESPONSE_BIT;

  private record Partial(int header, int profile, int packetsLeft, ByteWriter body) {}

  private @Kept @Nullable Partial partial;

  /**
   * The message that this packet completes, if any. A new message ends an unfinished one.
   *
   * @throws MalformedPacketException if the packet is short or out of sequence
   */
  public Optional<AvctpMessage> accept(byte[] packet) {
    Partial before = partial;
    partial = null;
    ByteReader in = ByteReader.bigEndian(packet);
    int header = in.u8();
    Fragment fragment = Fragment.of(header >> 2);
    if (fragment.isFirst()) {
      int packets = fragment == Fragment.START ? in.u8() : 1;
      before = new Partial(header, in.u16(), packets, ByteWriter.bigEndian());
    } else if (before == null || ((before.header() ^ header) & LABEL_AND_DIRECTION) != 0) {
      throw new MalformedPacketException("an AVCTP fragment without its start");
    }
    int left = before.packetsLeft() - 1;
    if (left < 0 || fragment.isLast() != (left == 0)) {
      throw new MalformedPacketException("an AVCTP message with the wrong number of packets");
    }
    if (before.body().size() + in.remaining() > MAX_BODY) {
      throw new MalformedPacketException("an AVCTP message of over " + MAX_BODY + " bytes");
    }
    ByteWriter body = before.body().bytes(in.rest());
    if (left > 0) {
      partial = new Partial(before.header(), before.profile(), left, body);
      return Optional.empty();
    }
    return Optional.of(
        new AvctpMessage(
            header >> 4,
            (header & AvctpMessage.RESPONSE_BIT) != 0,
            (before.header() & AvctpMessage.INVALID_PROFILE_BIT) != 0,
            before.profile(),
            body.toArray()));
  }
}
