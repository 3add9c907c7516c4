package bt.itest.guards;

import static bt.itest.guards.Spelling.fieldsOf;
import static bt.itest.guards.Spelling.le16;
import static bt.itest.guards.Spelling.zeros;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The ATT server (Core 5.4, Vol 3, Part F, 3.3 and 3.4). */
interface AttCases extends Cases {
  /** The phone's own requests, whose opcodes are even, are left out. */
  static MockChannel att(MockLink link) {
    return link.channel(MockLink.ATT).keeping(pdu -> fieldsOf(pdu).u8() % 2 == 1);
  }

  /** Read By Type names the handle in its response, and in its refusal too. */
  static String handleOf(MockChannel att, int uuid) {
    return att.ask("08 0100 ffff" + le16(uuid)).substring(4, 8);
  }

  @Test
  default void attIgnoresResponsesAndConfirmationsThatNobodyAskedFor() {
    MockChannel att = att();
    String handle = handleOf(att, Offers.OPEN_VALUE);

    List.of("0b 00", "13", "19", "01 0a 0100 0e", "1e").forEach(att::send);

    att.exchange("0a" + handle, "0b 42");
  }

  @Test
  default void attDropsRequestsBeforeTheLastIsAnswered() {
    MockChannel att = att();
    String open = handleOf(att, Offers.OPEN_VALUE);
    String slow = handleOf(att, Offers.SLOW_VALUE);
    scene().offers.hold();

    att.send("0a" + slow);
    repeat(10, () -> att.send("12" + open + "ba"));
    att.link.signals.assertServed();
    scene().phone.settle();
    scene().offers.resume();

    att.expect("0b 51");
    att.exchange("0a" + open, "0b 42");
    assertThat(scene().offers.taken).isEmpty();
  }

  @Test
  default void attRefusesLengthsThatLie() {
    MockChannel att = att();
    String handle = handleOf(att, Offers.OPEN_VALUE);

    att.exchange("0a 01", "01 0a 0000 04");
    att.exchange("08 0100 ffff 002800", "01 08 0000 04");
    att.exchange("12" + handle + zeros(21), "01 12 0000 04");
    att.exchange("0c" + handle + "0200", "01 0c" + handle + "07");
    att.exchange("16" + handle + "f0ff ba", "17" + handle + "f0ff ba");
    att.exchange("18 01", "01 18" + handle + "07");
    att.exchange("02 0502", "03 0502");
    att.exchange("12" + handle + zeros(513), "01 12" + handle + "0d");
    assertThat(scene().offers.taken).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"512, 8", "0, 256"})
  default void attRefusesAFloodOfPreparedWrites(int size, int room) {
    MockChannel att = att();
    String handle = handleOf(att, Offers.OPEN_VALUE);
    String part = handle + "0000" + zeros(size);
    att.exchange("02 0502", "03 0502");
    repeat(room, () -> att.exchange("16" + part, "17" + part));

    scene().flood(2000, () -> att.exchange("16" + part, "01 16" + handle + "09"));

    att.exchange("18 00", "19");
    att.exchange("16" + handle + "0000 600d", "17" + handle + "0000 600d");
    att.exchange("18 01", "19");
    assertThat(scene().offers.taken).containsExactly("600d");
  }

  private MockChannel att() {
    return att(scene().stranger().connectLe());
  }
}
