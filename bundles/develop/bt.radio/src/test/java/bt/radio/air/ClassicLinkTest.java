package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassicLinkTest extends TwoHosts {
  @ParameterizedTest
  @CsvSource({
    "00, 0x02, 01 P 01 0000 200420 0000",
    "01, 0x22, 01 P 01 00 200420 0000 ce",
    "02, 0x2F, 01 P 01 00 200420 0000 ce 020941 z237"
  })
  void inquiryFindsOnlyTheDiscoverableAndTakesItsTime(String mode, int event, String result) {
    a.ok(0x0C45, mode);
    b.ok(0x0C24, "200420");
    b.ok(0x0C52, "00 020941 z237");
    b.ok(0x0C1A, "02");
    a.status(0x0401, "338b9e 02 00", 0);
    a.status(0x0401, "338b9e 02 00", 0x0C);
    b.ok(0x0C1A, "03");
    a.event(event, result);
    pass(2559);
    a.event(event, result);
    a.silent();
    pass(1);
    a.event(0x01, "00");
  }

  @Test
  void aLimitedInquiryMissesOthersAndACancelledOneDoesNotComplete() {
    b.ok(0x0C1A, "01");
    a.status(0x0401, "008b9e 08 00", 0);
    a.ok(0x0402, "");
    assertThat(clock.pending()).isZero();
  }

  @Test
  void aPageWaitsForPageScanUntilItsTimeout() {
    a.status(0x0405, CREATE_CONNECTION, 0);
    a.status(0x0405, "090000000000 18cc 01 00 0000 01", 0x0C);
    pass(5119);
    a.silent();
    pass(1);
    a.event(0x03, "04 0000 P 01 00");
    a.status(0x0405, CREATE_CONNECTION, 0);
    b.ok(0x0C1A, "02");
    b.event(0x04, "P 000000 01");
  }

  @Test
  void rejectionTimeoutAndCancellingReachBothSides() {
    page();
    b.status(0x040A, "P 0f", 0);
    both(0x03, "0f 0000 P 01 00");
    page();
    pass(5000);
    both(0x03, "10 0000 P 01 00");
    page();
    a.complete(0x0408, "P", "00 P");
    a.event(0x03, "02 0000 P 01 00");
    b.event(0x03, "13 0000 P 01 00");
    b.status(0x0409, "P 01", 0x02);
  }

  @Test
  void crossedPagesGiveOneLink() {
    b.status(0x0405, CREATE_CONNECTION, 0);
    b.ok(0x0C1A, "02");
    a.status(0x0405, CREATE_CONNECTION, 0);
    b.event(0x03, "0b 0000 P 01 00");
    b.event(0x04, "P 000000 01");
    b.status(0x0405, CREATE_CONNECTION, 0x0B);
    b.status(0x0409, "P 01", 0);
    connected();
    assertThat(a.handle).isNotEqualTo(b.handle);
  }

  @Test
  void anEighthLinkIsRefused() {
    for (int i = 0; i < 7; i++) {
      connect();
      b = host(3 + i);
      introduce(a, b);
    }
    a.status(0x0405, CREATE_CONNECTION, 0x09);
    a.ok(0x0C1A, "02");
    b.status(0x0405, CREATE_CONNECTION, 0);
    b.event(0x03, "0d 0000 P 01 00");
  }

  @Test
  void aNameNeedsNoLink() {
    b.ok(0x0C13, "436172 z245");
    a.status(0x0419, "P 01 00 0000", 0);
    a.complete(0x041A, "P", "00 P");
    a.event(0x07, "02 P z248");
    b.ok(0x0C1A, "02");
    a.status(0x0419, "P 01 00 0000", 0);
    a.event(0x3D, "P z8");
    a.event(0x07, "00 P 436172 z245");
  }

  @Test
  void peersReadEachOthersFeaturesAndVersion() {
    b.ok(0x0C56, "01");
    connect();
    a.status(0x041B, "H", 0);
    a.event(0x0B, "00 H" + b.complete(0x1003, "", "00" + "xx".repeat(8)));
    a.status(0x041C, "H 01", 0);
    a.event(0x23, "00 H 01 02 01 z7");
    a.status(0x041D, "H", 0);
    a.event(0x0C, "00 H 0d ffff 0000");
  }

  @Test
  void rolesAndSniffObeyBothPolicies() {
    page();
    b.status(0x0409, "P 00", 0);
    a.event(0x12, "00 P 01");
    b.event(0x12, "00 P 00");
    connected();
    a.status(0x080B, "P 00", 0x0C);
    a.complete(0x080D, "H 0500", "00 H");
    a.status(0x080B, "P 00", 0);
    a.event(0x12, "21 P 01");
    b.complete(0x080D, "H 0500", "00 H");
    a.status(0x080B, "P 00", 0);
    a.event(0x12, "00 P 00");
    b.event(0x12, "00 P 01");
    a.status(0x0803, "H 2003 9001 0400 0100", 0);
    both(0x14, "00 H 02 2003");
    b.status(0x0804, "H", 0);
    both(0x14, "00 H 00 0000");
  }

  @Test
  void onlyTheCentralSetsTheSupervisionTimeout() {
    connect();
    b.complete(0x0C37, "H 401f", "0c H");
    a.complete(0x0C37, "H 401f", "00 H");
    b.event(0x38, "H 401f");
    b.complete(0x0C36, "H", "00 H 401f");
  }

  @Test
  void theFarSideHearsWhyALinkEnded() {
    connect();
    a.status(0x0406, "H 16", 0x12);
    a.status(0x0406, "H 15", 0);
    a.event(0x05, "00 H 16");
    b.event(0x05, "00 H 15");
    connect();
    a.ok(0x0C03, "");
    b.event(0x05, "00 H 08");
    connect();
    b.chip.unplug();
    a.event(0x05, "00 H 08");
  }

  private void both(int event, String parameters) {
    a.event(event, parameters);
    b.event(event, parameters);
  }
}
