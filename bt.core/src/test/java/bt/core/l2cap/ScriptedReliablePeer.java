package bt.core.l2cap;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.io.ByteWriter;
import bt.core.bench.Bench;
import bt.testkit.Hex;
import java.util.List;
import java.util.stream.Stream;

/** The far end of a reliable channel. Its frames are spelled in hex, without their FCS. */
final class ScriptedReliablePeer {
  static final int SIGNALS = 1;
  static final int PSM = 0x1B;
  static final int OUR_ID = 0x40;
  static final int PEER_ID = 0x70;

  private final Bench bench;

  ScriptedReliablePeer(Bench bench) {
    this.bench = bench;
  }

  /** Asks for a channel, and says that it has the mode. Gives the signals that it got. */
  List<String> connect() {
    bench.acceptEncryptedLink();
    bench.frame(SIGNALS, "02 01 0400 1b00 7000");
    bench.frame(SIGNALS, "0b 01 0800 0200 0000 b8020000");
    return bench.frames(SIGNALS);
  }

  /** Opens a channel on these terms of its own. */
  void open(int window, int maxTransmit, int mps) {
    connect();
    bench.frame(
        SIGNALS,
        "04 02 0f00 4000 0000 0409 03 %02x %02x 0000 0000 %02x00"
            .formatted(window, maxTransmit, mps));
    bench.frame(SIGNALS, "05 02 0600 4000 0000 0000");
    bench.frames(SIGNALS);
  }

  void send(String frame) {
    bench.frame(OUR_ID, withCheckSequence(OUR_ID, Bench.hex(frame)));
  }

  /** Checks all that it got since it was last asked, with each FCS. */
  void expect(String... frames) {
    assertThat(bench.frames(PEER_ID))
        .containsExactlyElementsOf(
            Stream.of(frames).map(frame -> withCheckSequence(PEER_ID, Bench.hex(frame))).toList());
  }

  /** Long division as the specification draws it, where the product works on reflected bytes. */
  static String withCheckSequence(int channelId, String frame) {
    byte[] body = Hex.bytes(frame);
    int register = 0;
    for (byte next :
        ByteWriter.littleEndian().u16(body.length + 2).u16(channelId).bytes(body).toArray()) {
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        boolean feedback = ((register >> 15 ^ next >> bit) & 1) != 0;
        register = register << 1 ^ (feedback ? 0x8005 : 0);
      }
    }
    return frame
        + Hex.of(ByteWriter.littleEndian().u16(Integer.reverse(register) >>> 16).toArray());
  }
}
