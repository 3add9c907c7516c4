package bt.radio.air;

import org.junit.jupiter.api.BeforeEach;

/** Two hosts that have unmasked the LE events up to LE Scan Request Received. */
abstract class LeHosts extends TwoHosts {
  static final String TIMING = "1800 2800 0000 f401 0000 0000";
  static final String LEGACY_CREATE = "6000 3000 00 00 P 00" + TIMING;

  @BeforeEach
  void unmask() {
    a.ok(0x2001, "ffff07 z5");
    b.ok(0x2001, "ffff07 z5");
  }

  /** Sets up an extended advertising set of b's that has an event every 100 ms. */
  void createSet(String handle, String properties) {
    b.complete(
        0x2036, handle + properties + "a00000 a00000 07 00 00 P 00 7f 01 00 01 05 00", "00 00");
  }

  void connectLe() {
    b.ok(0x200A, "01");
    a.status(0x200D, LEGACY_CREATE, 0);
    leConnected();
  }

  void leConnected() {
    a.handle = a.event(0x3E, "0a 00 xxxx 00 00 P z12 2800 0000 f401 00").substring(4, 8);
    b.handle = b.event(0x3E, "0a 00 xxxx 01 00 P z12 2800 0000 f401 00").substring(4, 8);
  }
}
