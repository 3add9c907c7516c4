package bt.itest.guards;

import static bt.itest.guards.Spelling.fieldsOf;
import static bt.itest.guards.Spelling.zeros;

import org.junit.jupiter.api.Test;

/** AVDTP 1.3, AVCTP 1.4 and AVRCP 1.6, from a bonded device. The phone's source is endpoint 1. */
interface AudioCases extends Cases {
  String SBC = "07 06 00 00 21 15 02 35";

  /** AVCTP headers with label 1. */
  String COMMAND = "10 110e";

  String RESPONSE = "12 110e";

  /** What follows AV/C's command type in a PDU of AVRCP. */
  String VENDOR = "48 00 001958";

  @Test
  default void avdtpRejectsCommandsToAnIdleEndpoint() {
    MockChannel avdtp = avdtp();

    avdtp.exchange("10 04 04", "13 04 31");
    avdtp.exchange("10 05 04" + SBC, "13 05 00 14");
    avdtp.exchange("10 06 04", "13 06 31");
    avdtp.exchange("10 07 04", "13 07 04 31");
    avdtp.exchange("10 08 04", "13 08 31");
    avdtp.exchange("10 09 04", "13 09 04 31");
    avdtp.exchange("10 0d 04 0100", "13 0d 31");
    // The car's stream has this endpoint's number too.
    avdtp.exchange("10 0a 04", "12 0a");
    avdtp.send("12 07");
    assertAvdtpServed(avdtp);
  }

  @Test
  default void avdtpRejectsCommandsToAStreamThatIsNotOpen() {
    MockChannel avdtp = avdtp();
    avdtp.exchange("10 03 04 04 0100" + SBC, "12 03");

    avdtp.exchange("10 03 04 04 0100" + SBC, "13 03 00 13");
    avdtp.exchange("10 05 04" + SBC, "13 05 00 31");
    avdtp.exchange("10 07 04", "13 07 04 31");
    avdtp.exchange("10 09 04", "13 09 04 31");
  }

  @Test
  default void avdtpRejectsLengthsThatLie() {
    MockChannel avdtp = avdtp();

    avdtp.exchange("10 02", "13 02 11");
    avdtp.exchange("10 06 04 04", "13 06 11");
    avdtp.exchange("10 03 04 04 0100 07 ff 00 00 21 15 02 35", "13 03 07 18");
    avdtp.exchange("10 03 04 04 01 01 00" + SBC, "13 03 01 23");
    // Three packets are announced, and two come.
    avdtp.send("14 03 02");
    avdtp.send("1c 04");
    assertAvdtpServed(avdtp);
  }

  @Test
  default void avdtpDropsEndlessFragments() {
    MockChannel avdtp = avdtp();

    floodWithFragments(avdtp, "14 ff 02", () -> assertAvdtpServed(avdtp));
  }

  @Test
  default void avrcpRejectsCommandsOutOfPlace() {
    MockChannel avctp = avctp();

    // Continuing and aborting an answer that was never begun.
    avctp.exchange(COMMAND + "00" + VENDOR + "40 00 0001 20", rejection("40", "01"));
    avctp.exchange(COMMAND + "00" + VENDOR + "41 00 0001 20", rejection("41", "01"));
    // GetPlayStatus as a control command, and as the end of a fragmented one.
    avctp.exchange(COMMAND + "00" + VENDOR + "30 00 0000", rejection("30", "00"));
    avctp.exchange(COMMAND + "01" + VENDOR + "30 03 0000", rejection("30", "00"));
    avctp.exchange("10 1234 01 ff 30 ffffffffff", "13 1234");
    // A change of volume for which the phone has not registered.
    avctp.send("e2 110e 0d" + VENDOR + "31 00 0002 0d 7f");
    assertAvctpServed(avctp);
  }

  @Test
  default void avrcpRejectsLengthsThatLie() {
    MockChannel avctp = avctp();

    avctp.exchange(COMMAND + "01" + VENDOR + "10 00 ffff 02", rejection("10", "02"));
    avctp.exchange(COMMAND + "03" + VENDOR + "31 00 0001 01", rejection("31", "02"));
    avctp.exchange(
        COMMAND + "01" + VENDOR + "20 00 000d" + zeros(8) + "ff 00000001", rejection("20", "02"));
    // Three packets are announced, and two come.
    avctp.send("14 03 110e 01 ff 30");
    avctp.send("1c ffffffffff");
    assertAvctpServed(avctp);
  }

  @Test
  default void avctpDropsEndlessFragments() {
    MockChannel avctp = avctp();

    floodWithFragments(avctp, "14 ff 110e 01 ff 30", () -> assertAvctpServed(avctp));
  }

  /**
   * Both protocols mark fragments alike. First comes a message of all the 255 packets that its
   * start announces, and then one that outruns them.
   */
  private void floodWithFragments(MockChannel channel, String start, Runnable assertServed) {
    String middle = "18" + zeros(600);
    channel.send(start);
    repeat(253, () -> channel.send(middle));
    channel.send("1c 00");
    assertServed.run();

    channel.send(start);
    scene()
        .flood(
            40,
            () -> {
              repeat(100, () -> channel.send(middle));
              channel.link.signals.assertServed();
            });
    assertServed.run();
  }

  /** The phone's own commands are left out. */
  private MockChannel avdtp() {
    return scene().bondedChannel(AVDTP).keeping(packet -> (fieldsOf(packet).u8() & 0x03) != 0);
  }

  private MockChannel avctp() {
    return scene().bondedChannel(AVCTP).keeping(packet -> (fieldsOf(packet).u8() & 0x02) != 0);
  }

  /** By Discover. */
  private static void assertAvdtpServed(MockChannel avdtp) {
    avdtp.exchange("f0 01", "f2 01 04 00");
  }

  /** By UNIT INFO. */
  private static void assertAvctpServed(MockChannel avctp) {
    avctp.exchange("f0 110e 01 ff 30 ffffffffff", "f2 110e 0c ff 30 07 48 ffffff");
  }

  private static String rejection(String pdu, String status) {
    return RESPONSE + "0a" + VENDOR + pdu + "00 0001" + status;
  }
}
