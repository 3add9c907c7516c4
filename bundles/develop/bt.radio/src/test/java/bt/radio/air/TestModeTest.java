package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Hex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TestModeTest extends LeHosts {
  private static final int FILTER = 0x0C05;
  private static final int RECEIVE = 0x201D;
  private static final int TRANSMIT = 0x201E;
  private static final int END = 0x201F;

  @Test
  void theCommandsHaveTheirBitsInTheMask() {
    byte[] mask = Hex.bytes(a.complete(0x1002, "", "00" + "xx".repeat(64)));
    assertThat(mask[16] & 0x04).isEqualTo(0x04);
    assertThat(mask[28] & 0x70).isEqualTo(0x70);
    host(3, "le-only").complete(0x1803, "", "01");
    host(4, "classic-only").complete(END, "", "01");
  }

  @Test
  void aDeviceUnderTestAcceptsCallersUnaskedUntilItsFiltersAreCleared() {
    b.ok(FILTER, "02 00 02");
    b.ok(0x0C1A, "03");
    b.ok(0x1803, "");
    a.status(0x0405, CREATE_CONNECTION, 0);
    connected();
    a.status(0x0406, "H 13", 0);
    a.event(0x05, "00 H 16");
    b.event(0x05, "00 H 13");
    b.ok(FILTER, "00");
    page();
  }

  @Test
  void theNarrowestFilterDecides_andACallerThatMeetsNoneIsRejected() {
    b.ok(0x0C1A, "02");
    b.ok(FILTER, "02 01 000400 001f00 01");
    a.status(0x0405, CREATE_CONNECTION, 0);
    a.event(0x03, "0f 0000 P 01 00");
    b.ok(FILTER, "02 02 P 03");
    b.ok(FILTER, "02 00 01");
    a.status(0x0405, CREATE_CONNECTION, 0);
    a.event(0x12, "00 P 01");
    b.event(0x12, "00 P 00");
    connected();
  }

  @Test
  void anInquiryReportsOnlyTheClassesOfItsFilter() {
    a.ok(FILTER, "01 01 000400 001f00");
    b.ok(0x0C1A, "01");
    a.status(0x0401, "338b9e 02 00", 0);
    a.silent();
    b.ok(0x0C24, "040424");
    pass(1280);
    a.event(0x02, "01 P 01 0000 040424 0000");
  }

  @Test
  void thereIsRoomForEightFilters() {
    for (int i = 0; i < 8; i++) {
      a.ok(FILTER, "01 02 0" + i + "z5");
    }
    a.complete(FILTER, "01 00", "07");
  }

  @ParameterizedTest
  @CsvSource({
    "0x0C05, 03",
    "0x0C05, 00 00",
    "0x0C05, 02 00",
    "0x0C05, 02 00 04",
    "0x0C05, 01 03",
    "0x1803, 00",
    "0x201D, 28",
    "0x201E, 28 25 00",
    "0x201E, 00 25 08"
  })
  void wrongParametersAreRefused(int opcode, String parameters) {
    a.complete(opcode, parameters, "12");
  }

  /**
   * Packets of 376 µs go every 625 µs, those of 384 every 1,250, and those of 2,120 every 2,500.
   */
  @ParameterizedTest
  @CsvSource({"00, 1600", "25, 1600", "26, 800", "ff, 400"})
  void aReceiverCountsASecondsPackets(String length, int packets) {
    b.ok(RECEIVE, "13");
    pass(300);
    a.ok(TRANSMIT, "13" + length + "00");
    pass(1000);
    a.complete(END, "", "00 0000");
    pass(300);
    b.complete(END, "", "00" + Host.u16(packets));
  }

  @Test
  void aReceiverHearsOnlyWholePacketsOfOneTransmitterOnItsChannel() {
    a.ok(TRANSMIT, "05 ff 00");
    pass(1);
    b.ok(RECEIVE, "05");
    Host third = host(3);
    third.ok(TRANSMIT, "06 ff 00");
    pass(99);
    third.ok(0x0C03, "");
    third.ok(TRANSMIT, "05 ff 00");
    pass(100);
    third.chip.unplug();
    pass(50);
    a.ok(0x0C03, "");
    pass(100);
    b.complete(END, "", "00" + Host.u16(39 + 20));
  }

  @Test
  void aTestAndOtherUsesOfTheRadioRefuseEachOther() {
    a.complete(END, "", "0c 0000");
    a.ok(RECEIVE, "00");
    a.complete(TRANSMIT, "00 25 00", "0c");
    a.complete(0x200A, "01", "0c");
    a.complete(END, "", "00 0000");
    a.ok(0x200C, "01 00");
    a.complete(RECEIVE, "00", "0c");
    a.ok(0x200C, "00 00");
    connectLe();
    b.complete(TRANSMIT, "00 25 00", "0c");
  }
}
