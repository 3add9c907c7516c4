package bt.core.l2cap;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.time.Duration;

/**
 * The retransmission and flow control option (5.4). Its sender's time-outs are not kept: each side
 * runs timers of its own.
 *
 * @param window in a request, how many frames its sender can take unacknowledged
 * @param maxTransmit in a request, how often the other side may send one frame; 0 for no limit
 * @param mps in a request, the largest payload that its sender takes in one frame
 */
record ModeOption(int mode, int window, int maxTransmit, int mps) {
  static final int ENHANCED_RETRANSMISSION = 0x03;
  static final ModeOption BASIC = new ModeOption(0x00, 0, 0, 0);

  /** With the headers and the FCS, a frame of this MPS fills the longest packet on the air. */
  static final ModeOption RELIABLE = new ModeOption(ENHANCED_RETRANSMISSION, 16, 20, 1011);

  static final Duration RETRANSMISSION_TIMEOUT = Duration.ofSeconds(2);
  static final Duration MONITOR_TIMEOUT = Duration.ofSeconds(12);
  private static final int LARGEST_WINDOW = 63;

  static ModeOption read(ByteReader in) {
    int mode = in.u8();
    if (mode == BASIC.mode) {
      return BASIC;
    }
    int window = in.u8();
    int maxTransmit = in.u8();
    in.skip(4);
    return new ModeOption(mode, window, maxTransmit, in.u16());
  }

  boolean isReliable() {
    return mode == ENHANCED_RETRANSMISSION;
  }

  /** Whether a channel that wants the other's mode can work on these terms. */
  boolean suits(ModeOption wanted) {
    return mode == wanted.mode
        && (!isReliable() || (window >= 1 && window <= LARGEST_WINDOW && mps >= 1));
  }

  /** These terms, with a window and frames that are no larger than the other's. */
  ModeOption within(ModeOption other) {
    return new ModeOption(
        mode, Math.min(window, other.window), maxTransmit, Math.min(mps, other.mps));
  }

  /** The value as a request has it, with no time-outs. */
  byte[] asRequest() {
    return write(Duration.ZERO, Duration.ZERO);
  }

  /** The value as a response that accepts has it. */
  byte[] asAcceptance() {
    return write(RETRANSMISSION_TIMEOUT, MONITOR_TIMEOUT);
  }

  private byte[] write(Duration retransmission, Duration monitor) {
    return ByteWriter.littleEndian()
        .u8(mode)
        .u8(window)
        .u8(maxTransmit)
        .u16((int) retransmission.toMillis())
        .u16((int) monitor.toMillis())
        .u16(mps)
        .toArray();
  }
}
