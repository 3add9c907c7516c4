package bt.profile.a2dp.avdtp;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.state.Kept;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Joins the packets of a signalling channel into messages (8.3). */
@Kept
public final class Reassembler {
  /** More than every service category at its longest. */
  private static final int MESSAGE_LIMIT = 4096;

  private static final int SIGNAL_BITS = 0x3F;

  private @Nullable Message partial;
  private int packetsLeft;

  /**
   * Takes the next packet, and gives the message if that completes it. A new message replaces an
   * unfinished one.
   *
   * @throws MalformedPacketException if the packet is cut short or out of place
   */
  public Optional<Message> accept(byte[] packet) {
    Message before = partial;
    partial = null;
    ByteReader in = ByteReader.bigEndian(packet);
    int header = in.u8();
    int label = header >> 4;
    int packetType = (header >> 2) & 3;
    Message.Type type = Message.Type.of(header);
    if (packetType == Message.SINGLE) {
      return Optional.of(new Message(label, type, in.u8() & SIGNAL_BITS, in.rest()));
    }
    if (packetType == Message.START) {
      packetsLeft = in.u8() - 1;
      partial = new Message(label, type, in.u8() & SIGNAL_BITS, in.rest());
      return Optional.empty();
    }
    packetsLeft--;
    if (before == null
        || before.label() != label
        || before.type() != type
        || (packetType == Message.END ? packetsLeft != 0 : packetsLeft <= 0)) {
      throw new MalformedPacketException("an AVDTP fragment out of place");
    }
    if (before.parameters().length + in.remaining() > MESSAGE_LIMIT) {
      throw new MalformedPacketException("an AVDTP message of over " + MESSAGE_LIMIT + " bytes");
    }
    byte[] joined = ByteWriter.bigEndian().bytes(before.parameters()).bytes(in.rest()).toArray();
    Message message = new Message(label, type, before.signal(), joined);
    if (packetType == Message.END) {
      return Optional.of(message);
    }
    partial = message;
    return Optional.empty();
  }
}
