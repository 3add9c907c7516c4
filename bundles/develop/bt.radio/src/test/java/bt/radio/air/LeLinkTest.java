package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LeLinkTest extends LeHosts {
  private static final String KEY = "bf01fb9d4ef3bc36d874f5394138684c";
  private static final String KEY_NAME = "9078563412efcdab 7424";
  private static final String SLOWER = "5000 6400 0200 5802 0000 0000";

  @Test
  void creatingAConnectionWaitsUntilItIsCancelled() {
    a.complete(0x200E, "", "0c");
    a.status(0x200D, "6000 3000 00 00 P 00 1800 2800 0000 0a00 z4", 0x12);
    a.status(0x200D, LEGACY_CREATE, 0);
    a.status(0x200D, LEGACY_CREATE, 0x0C);
    assertThat(clock.pending()).isZero();
    a.ok(0x200E, "");
    a.event(0x3E, "0a 02 0000 00 00 P z19");
  }

  @Test
  void aConnectionFromTheAcceptListEndsTheSet() {
    a.ok(0x2011, "00 P");
    a.status(0x2043, "01 00 00 z6 01 6000 3000" + TIMING, 0);
    createSet("03", "0100");
    b.ok(0x2039, "01 01 03 0000 00");
    leConnected();
    b.event(0x3E, "12 00 03 H 00");
    a.status(0x2043, "00 00 00 P 01 6000 3000" + TIMING, 0x0B);
  }

  @Test
  void oneControllerIsPeripheralOnceAndCentralUpToItsLimit() {
    connectLe();
    Set<String> handles = new HashSet<>(Set.of(b.handle));
    for (int i = 0; i < 127; i++) {
      Host sensor = host(10 + i, "le-only");
      introduce(b, sensor);
      sensor.ok(0x200A, "01");
      b.status(0x200D, LEGACY_CREATE, 0);
      handles.add(b.event(0x3E, "0a 00 xxxx 00 00 P z12 2800 0000 f401 00").substring(4, 8));
      sensor.event(0x3E, "01 00 xxxx 01 00 P 2800 0000 f401 00");
    }
    assertThat(handles).hasSize(128);
    b.status(0x200D, "6000 3000 00 00 090000000000 00" + TIMING, 0x09);
  }

  @Test
  void dataTravelsInPacketsOfTheDataLength() {
    connectLe();
    a.sendData(0b10, "01");
    a.sendData(0b00, "z30");
    b.data(0b10, "z27");
    b.data(0b01, "z3");
    a.event(0x13, "01 H 0100");
    a.complete(0x2022, "H fb00 9042", "00 H");
    a.event(0x3E, "07 H fb00 4808 1b00 4801");
    b.event(0x3E, "07 H 1b00 4801 fb00 4808");
    a.sendData(0b00, "z251");
    b.data(0b10, "z251");
    a.event(0x13, "01 H 0100");
    a.sendData(0b00, "z252");
    a.event(0x1A, "01");
  }

  @Test
  void thePhyFollowsBothPreferences() {
    b.ok(0x2031, "00 01 03");
    connectLe();
    a.status(0x2032, "H 00 04 04 0000", 0x11);
    a.status(0x2032, "H 00 02 02 0000", 0);
    a.event(0x3E, "0c 00 H 02 01");
    b.event(0x3E, "0c 00 H 01 02");
    b.status(0x2016, "H", 0);
    b.event(0x3E, "04 00 H 2f51 z6");
  }

  @Test
  void thePeripheralHasToAskForNewParameters() {
    connectLe();
    askForSlower();
    a.complete(0x2021, "H 3b", "00 H");
    b.event(0x3E, "03 3b H 2800 0000 f401");
    askForSlower();
    a.complete(0x2020, "H" + SLOWER, "00 H");
    a.event(0x3E, "03 00 H 6400 0200 5802");
    b.event(0x3E, "03 00 H 6400 0200 5802");
    a.ok(0x2001, "1f z7");
    b.status(0x2013, "H" + TIMING, 0);
    b.event(0x3E, "03 1a H 6400 0200 5802");
    a.status(0x2013, "H" + TIMING, 0);
    a.event(0x3E, "03 00 H 2800 0000 f401");
    b.event(0x3E, "03 00 H 2800 0000 f401");
  }

  @Test
  void theSameKeyEncryptsAndRefreshesWhileDataWaits() {
    connectLe();
    b.status(0x2019, "H" + KEY_NAME + KEY, 0x0C);
    startEncryption();
    a.sendData(0b00, "01");
    b.complete(0x201A, "H" + KEY, "00 H");
    a.event(0x08, "00 H 01");
    b.event(0x08, "00 H 01");
    b.data(0b10, "01");
    a.event(0x13, "01 H 0100");
    startEncryption();
    b.complete(0x201A, "H" + KEY, "00 H");
    a.event(0x30, "00 H");
    b.event(0x30, "00 H");
  }

  @Test
  void aMissingKeyKeepsTheLinkAndAWrongOneEndsIt() {
    connectLe();
    startEncryption();
    b.complete(0x201B, "H", "00 H");
    a.event(0x08, "06 H 00");
    startEncryption();
    b.complete(0x201A, "H z16", "00 H");
    a.event(0x05, "00 H 3d");
    b.event(0x05, "00 H 3d");
  }

  @Test
  void anUnansweredKeyRequestEndsTheLink() {
    connectLe();
    startEncryption();
    pass(40_000);
    a.event(0x05, "00 H 22");
    b.event(0x05, "00 H 22");
  }

  /** The session key of Core 5.4, Vol 6, Part C, 1. */
  @Test
  void encryptGivesTheSampleValue() {
    a.complete(
        0x2017, KEY + "1302f1e0dfcebdac7968574635241302", "00 66c6c2278e3b8e053e7ea326521bad99");
  }

  private void askForSlower() {
    b.status(0x2013, "H" + SLOWER, 0);
    a.event(0x3E, "06 H 5000 6400 0200 5802");
  }

  private void startEncryption() {
    a.status(0x2019, "H" + KEY_NAME + KEY, 0);
    b.event(0x3E, "05 H" + KEY_NAME);
  }
}
