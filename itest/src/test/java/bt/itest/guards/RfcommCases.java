package bt.itest.guards;

import static bt.itest.guards.Spelling.le16;
import static bt.itest.guards.Spelling.sizeOf;
import static bt.itest.guards.Spelling.u8;
import static bt.itest.guards.Spelling.zeros;
import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Hex;
import org.junit.jupiter.api.Test;

/** RFCOMM 1.2 and TS 07.10, from a bonded device that begins the session. */
interface RfcommCases extends Cases {
  // Control fields, with the P/F bit set in all but UIH.
  int SABM = 0x3F;
  int UA = 0x73;
  int DM = 0x1F;
  int DISC = 0x53;
  int UIH = 0xEF;

  // Address fields: the control channel, the phone's server, and a channel without one.
  int CONTROL = 0x03;
  int PORT = 0x0B;
  int NO_PORT = 0x13;

  /** The bit of the address that is clear in the phone's commands. */
  int FROM_INITIATOR = 0x02;

  @Test
  default void rfcommRefusesFramesInTheWrongState() {
    MockChannel rfcomm = scene().bondedChannel(RFCOMM);

    rfcomm.exchange(frame(PORT, SABM, ""), frame(PORT, DM, ""));
    rfcomm.exchange(frame(CONTROL, SABM, ""), frame(CONTROL, UA, ""));
    rfcomm.exchange(frame(PORT, UIH, "ba"), frame(PORT, DM, ""));
    rfcomm.exchange(frame(PORT, DISC, ""), frame(PORT, DM, ""));
    rfcomm.exchange(frame(NO_PORT, SABM, ""), frame(NO_PORT, DM, ""));
    rfcomm.send(frame(PORT, UA, ""));
    assertServed(rfcomm);
    assertThat(scene().offers.serialConnections).isEmpty();
  }

  @Test
  default void rfcommClosesASecondSession() {
    MockChannel rfcomm = session();

    rfcomm.link.signals.open(RFCOMM).awaitClosed();

    assertServed(rfcomm);
  }

  @Test
  default void rfcommDropsFramesWhoseLengthLies() {
    MockChannel rfcomm = session();
    String header = u8(CONTROL) + u8(UIH);

    // Test commands: the frame's length is too long, then too short; then the command's own.
    rfcomm.send(header + "feff 23 03 ba" + checkSequence(header));
    rfcomm.send(header + "05 23 01 ba" + checkSequence(header));
    rfcomm.send(frame(CONTROL, UIH, "23 7f ba"));
    rfcomm.send(u8(PORT) + u8(SABM) + "01" + checkSequence(header));

    assertServed(rfcomm);
    assertThat(scene().offers.serialConnections).isEmpty();
  }

  @Test
  default void rfcommDisconnectsAPortThatIgnoresItsCredits() {
    MockChannel rfcomm = session();
    // Parameter negotiation: credit based flow control, and frames of 600 bytes.
    rfcomm.ask(frame(CONTROL, UIH, "83 11 02 f0 00 00 5802 00 07"));
    rfcomm.exchange(frame(PORT, SABM, ""), frame(PORT, UA, ""));
    // Leaves out the modem status and the credits that the phone sends.
    rfcomm.keeping(packet -> !packet.startsWith("01ef") && !packet.startsWith("09ff"));
    rfcomm.send(frame(CONTROL, UIH, "e3 05 0b 8d"));
    String data = frame(PORT, UIH, zeros(600));

    scene()
        .flood(
            40,
            () -> {
              repeat(100, () -> rfcomm.send(data));
              rfcomm.link.signals.assertServed();
            });

    rfcomm.expect(frame(PORT & ~FROM_INITIATOR, DISC, ""));
  }

  private MockChannel session() {
    MockChannel rfcomm = scene().bondedChannel(RFCOMM);
    rfcomm.exchange(frame(CONTROL, SABM, ""), frame(CONTROL, UA, ""));
    return rfcomm;
  }

  /** By the Test command. */
  private static void assertServed(MockChannel rfcomm) {
    rfcomm.exchange(
        frame(CONTROL, UIH, "23 03 77"), frame(CONTROL & ~FROM_INITIATOR, UIH, "21 03 77"));
  }

  private static String frame(int address, int control, String information) {
    int size = sizeOf(information);
    String header = u8(address) + u8(control);
    String length = size < 128 ? u8(size << 1 | 1) : le16(size << 1);
    return header + length + information + checkSequence(control == UIH ? header : header + length);
  }

  private static String checkSequence(String covered) {
    int crc = 0xFF;
    for (byte octet : Hex.bytes(covered)) {
      for (int bit = 0; bit < 8; bit++) {
        crc = ((crc ^ (octet >> bit)) & 1) == 0 ? crc >> 1 : (crc >> 1) ^ 0xE0;
      }
    }
    return u8(~crc);
  }
}
