package bt.radio.air;

import bt.testkit.ManualScheduler;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;

/** Two hosts on one air, with a clock that the test moves. */
abstract class TwoHosts {
  static final String CREATE_CONNECTION = "P 18cc 01 00 0000 01";

  final ManualScheduler clock = new ManualScheduler();
  final Air air = new Air(clock, new Random(1));
  Host a = host(1);
  Host b = host(2);

  TwoHosts() {
    introduce(a, b);
  }

  /** A host that has unmasked every event. */
  final Host host(int number, String... options) {
    Host host = new Host(air, number, options);
    host.ok(0x0C01, "ffffffffffffff3f");
    return host;
  }

  static void introduce(Host one, Host other) {
    one.peer = other.address;
    other.peer = one.address;
  }

  void pass(long millis) {
    clock.advance(Duration.ofMillis(millis));
  }

  void page() {
    b.ok(0x0C1A, "02");
    a.status(0x0405, CREATE_CONNECTION, 0);
    b.event(0x04, "P 000000 01");
  }

  void connect() {
    page();
    b.status(0x0409, "P 01", 0);
    connected();
  }

  void connected() {
    for (Host host : List.of(a, b)) {
      host.handle = host.event(0x03, "00 xxxx P 01 00").substring(2, 6);
    }
  }

  @AfterEach
  void nothingElseWasSaid() {
    a.silent();
    b.silent();
  }
}
