package bt.core.l2cap;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import java.util.List;
import java.util.Optional;

/** A frame of enhanced retransmission mode, with the enhanced control field and an FCS (3.3). */
sealed interface ReliableFrame {
  /** Sequence numbers go round at this. */
  int SEQUENCES = 64;

  /** The control field and the FCS. */
  int OVERHEAD = 4;

  /** Which part of a packet an I-frame carries. */
  enum Part {
    WHOLE,
    START,
    END,
    CONTINUATION;

    private static final List<Part> BY_CODE = List.of(WHOLE, START, END, CONTINUATION);
  }

  /** What an S-frame says. */
  enum Kind {
    RECEIVER_READY,
    REJECT,
    RECEIVER_NOT_READY,
    SELECTIVE_REJECT;

    private static final List<Kind> BY_CODE =
        List.of(RECEIVER_READY, REJECT, RECEIVER_NOT_READY, SELECTIVE_REJECT);
  }

  /** An I-frame. The data of a start begins with the length of the packet. */
  @SuppressWarnings("ArrayRecordComponent")
  record Information(int txSeq, int reqSeq, boolean isFinal, Part part, byte[] data)
      implements ReliableFrame {
    @Override
    public void write(ByteWriter out) {
      int sar = Part.BY_CODE.indexOf(part);
      out.u16(txSeq << 1 | (isFinal ? 0x80 : 0) | reqSeq << 8 | sar << 14).bytes(data);
    }
  }

  /** An S-frame. */
  record Supervisory(Kind kind, int reqSeq, boolean isPoll, boolean isFinal)
      implements ReliableFrame {
    @Override
    public void write(ByteWriter out) {
      int function = Kind.BY_CODE.indexOf(kind);
      out.u16(1 | function << 2 | (isPoll ? 0x10 : 0) | (isFinal ? 0x80 : 0) | reqSeq << 8);
    }
  }

  int reqSeq();

  /** Whether it answers a poll. */
  boolean isFinal();

  void write(ByteWriter out);

  /** All that follows the basic header of a frame to this channel. */
  default byte[] encode(int channelId) {
    ByteWriter out = ByteWriter.littleEndian();
    write(out);
    return out.u16(checkSequence(channelId, out.toArray())).toArray();
  }

  /**
   * Reads what followed the basic header. Empty if the FCS is wrong.
   *
   * @throws MalformedPacketException if the frame arrived intact and is invalid (3.3.7)
   */
  static Optional<ReliableFrame> decode(int channelId, byte[] payload) {
    if (payload.length < OVERHEAD) {
      return Optional.empty();
    }
    ByteReader frame = ByteReader.littleEndian(payload);
    byte[] body = frame.bytes(payload.length - 2);
    if (frame.u16() != checkSequence(channelId, body)) {
      return Optional.empty();
    }
    ByteReader in = ByteReader.littleEndian(body);
    int control = in.u16();
    int reqSeq = control >> 8 & 0x3F;
    boolean isFinal = (control & 0x80) != 0;
    if ((control & 1) == 0) {
      return Optional.of(
          new Information(
              control >> 1 & 0x3F, reqSeq, isFinal, Part.BY_CODE.get(control >> 14), in.rest()));
    }
    boolean isPoll = (control & 0x10) != 0;
    if (in.hasRemaining() || (isPoll && isFinal)) {
      throw new MalformedPacketException("an S-frame with data, or with both poll and final");
    }
    return Optional.of(
        new Supervisory(Kind.BY_CODE.get(control >> 2 & 3), reqSeq, isPoll, isFinal));
  }

  /** How far the second sequence number lies after the first. */
  static int distance(int from, int to) {
    return Math.floorMod(to - from, SEQUENCES);
  }

  /** The CRC of 3.3.5, x^16 + x^15 + x^2 + 1. It covers the basic header too. */
  private static int checkSequence(int channelId, byte[] body) {
    int crc = 0;
    for (byte next :
        ByteWriter.littleEndian().u16(body.length + 2).u16(channelId).bytes(body).toArray()) {
      crc ^= next & 0xFF;
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        crc = crc >>> 1 ^ ((crc & 1) == 0 ? 0 : 0xA001);
      }
    }
    return crc;
  }
}
