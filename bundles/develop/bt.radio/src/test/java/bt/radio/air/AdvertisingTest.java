package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AdvertisingTest extends LeHosts {
  private static final String REPORT = "02 01 00 00 P 03 020106 ce";

  @Test
  void reportsRepeatAtTheIntervalOnlyWhileSomebodyScans() {
    advertise();
    assertThat(clock.pending()).isZero();
    a.ok(0x200C, "01 00");
    a.event(0x3E, REPORT);
    pass(99);
    a.silent();
    pass(1);
    a.event(0x3E, REPORT);
    a.complete(0x2005, "0102030405c6", "0c");
    a.ok(0x200C, "00 00");
    pass(100);
    assertThat(clock.pending()).isZero();
  }

  @Test
  void anActiveScanGetsTheResponseAndCanFilterDuplicates() {
    b.ok(0x2009, "03 020941 z28");
    a.ok(0x200B, "01 1000 1000 00 00");
    a.ok(0x200C, "01 01");
    advertise();
    pass(1000);
    a.event(0x3E, REPORT);
    a.event(0x3E, "02 01 04 00 P 03 020941 ce");
  }

  @Test
  void theAcceptListFiltersAndCannotChangeWhileInUse() {
    advertise();
    a.ok(0x200B, "00 1000 1000 00 01");
    a.ok(0x200C, "01 01");
    a.complete(0x2011, "00 P", "0c");
    a.ok(0x200C, "00 00");
    a.ok(0x2011, "00 P");
    a.ok(0x200C, "01 01");
    a.event(0x3E, REPORT);
  }

  @Test
  void aRandomAddressMustBeSetBeforeItIsUsed() {
    b.ok(0x2006, "a000 a000 03 01 00 z6 07 00");
    b.complete(0x200A, "01", "12");
    b.ok(0x2005, "0102030405c6");
    b.ok(0x200A, "01");
    a.ok(0x200C, "01 01");
    a.event(0x3E, "02 01 03 01 0102030405c6 00 ce");
  }

  @Test
  void legacyAndExtendedCommandsDoNotMixUntilAReset() {
    a.ok(0x200C, "00 00");
    a.complete(0x203B, "", "0c 00");
    a.ok(0x0C03, "");
    a.complete(0x203B, "", "00 10");
    a.status(0x200D, LEGACY_CREATE, 0x0C);
  }

  @Test
  void longDataGoesInAndComesOutInFragmentsAndALegacyScannerMissesIt() {
    Host legacy = host(3);
    legacy.ok(0x200C, "01 00");
    createSet("07", "0000");
    b.ok(0x2037, "07 01 01 c8" + "aa".repeat(200));
    b.complete(0x2039, "01 01 07 0000 00", "0c");
    b.ok(0x2037, "07 02 01 64" + "bb".repeat(100));
    b.ok(0x2039, "01 01 07 0000 00");
    a.ok(0x2042, "01 01 0000 0000");
    String header = "00 P 01 01 05 7f ce 0000 00 z6 ";
    a.event(0x3E, "0d 01 2000" + header + "e5" + "aa".repeat(200) + "bb".repeat(29));
    a.event(0x3E, "0d 01 0000" + header + "47" + "bb".repeat(71));
    b.ok(0x2037, "07 03 01 01 cc");
    pass(300);
    a.event(0x3E, "0d 01 0000" + header + "01 cc");
    legacy.silent();
  }

  @Test
  void setsEndByDurationOrByCount() {
    createSet("01", "1300");
    createSet("02", "1000");
    b.complete(0x2037, "01 03 01 20 z32", "12");
    b.complete(0x2039, "01 01 09 0000 00", "42");
    b.ok(0x2039, "01 02 01 6400 00 02 0000 03");
    b.complete(0x203C, "01", "0c");
    pass(300);
    b.event(0x3E, "12 43 02 0000 03");
    pass(700);
    b.event(0x3E, "12 3c 01 0000 00");
    b.ok(0x203D, "");
  }

  @Test
  void anExtendedScanSeesLegacyAdvertisingAndTimesOut() {
    advertise();
    a.ok(0x2041, "00 00 01 01 1000 1000");
    a.ok(0x2042, "01 01 6400 0000");
    a.event(0x3E, "0d 01 1300 00 P 01 00 ff 7f ce 0000 00 z6 03 020106");
    a.event(0x3E, "0d 01 1b00 00 P 01 00 ff 7f ce 0000 00 z6 00");
    pass(1000);
    a.event(0x3E, "11");
  }

  @Test
  void highDutyAdvertisingReachesOnlyItsTargetAndTimesOut() {
    a.ok(0x200C, "01 01");
    b.ok(0x2006, "0000 0000 01 00 00 090000000000 07 00");
    b.ok(0x200A, "01");
    pass(1280);
    b.event(0x3E, "0a 3c 0000 01 00 090000000000 z19");
  }

  private void advertise() {
    b.ok(0x2006, "a000 a000 00 00 00 z6 07 00");
    b.ok(0x2008, "03 020106 z28");
    b.ok(0x200A, "01");
  }
}
