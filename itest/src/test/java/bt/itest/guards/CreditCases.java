package bt.itest.guards;

import static bt.itest.guards.MockSignals.FLOW_CONTROL_CREDIT;
import static bt.itest.guards.MockSignals.signal;
import static bt.itest.guards.Spelling.le16;
import static bt.itest.guards.Spelling.zeros;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Credit based channels on LE (Core 5.4, Vol 3, Part A, 3.4.3, 4.22 to 4.24 and 10.1). */
interface CreditCases extends Cases {
  /** What the phone grants at first. */
  int CREDITS = 16;

  @Test
  default void creditBasedChannelsEndOnALengthThatLies() {
    MockLink link = scene().stranger().connectLe();
    List<String> frames =
        List.of(le16(Offers.LE_MTU + 1) + "00", le16(2) + "010203", le16(246) + zeros(246));

    for (String frame : frames) {
      MockChannel channel = open(link);
      channel.send(frame);
      channel.awaitClosed();
    }

    open(link).send(le16(2) + "600d");
    link.host.until("a packet is taken", () -> !scene().offers.taken.isEmpty());
    assertThat(scene().offers.taken).containsExactly("600d");
  }

  @Test
  default void creditBasedChannelsEndOnFragmentsPastTheirPacket() {
    MockLink link = scene().stranger().connectLe();
    MockChannel channel = open(link);
    channel.send(le16(Offers.LE_MTU));

    scene()
        .flood(
            40,
            () -> {
              repeat(100, () -> channel.send(zeros(247)));
              link.signals.assertServed();
            });

    channel.awaitClosed();
    assertThat(scene().offers.taken).isEmpty();
  }

  @Test
  default void creditBasedChannelsEndOnAFrameWithoutCredit() {
    MockLink link = scene().stranger().connectLe();
    MockChannel channel = open(link);
    scene().offers.hold();

    repeat(CREDITS, () -> channel.send(le16(1) + "00"));
    link.signals.assertServed();
    assertThat(channel.closed).isFalse();
    channel.send(le16(1) + "00");

    channel.awaitClosed();
    scene().offers.resume();
    scene().phone.settle();
    assertThat(scene().offers.taken).hasSizeLessThanOrEqualTo(CREDITS);
  }

  @Test
  default void creditBasedChannelsEndOnTooManyCredits() {
    MockLink link = scene().stranger().connectLe();
    MockChannel channel = open(link);

    link.signals.channel.send(signal(FLOW_CONTROL_CREDIT, le16(channel.id) + "ffff"));

    channel.awaitClosed();
  }

  @Test
  default void creditBasedChannelsAreRefusedInAFlood() {
    MockLink link = scene().stranger().connectLe();
    repeat(L2capCases.CHANNEL_LIMIT, () -> open(link));
    MockChannel another = link.signals.newChannel();

    scene()
        .flood(
            2000,
            () ->
                assertThat(link.signals.connectLe(another, Offers.OPEN_PSM))
                    .isEqualTo(L2capCases.NO_RESOURCES));
  }

  private static MockChannel open(MockLink link) {
    MockChannel channel = link.signals.newChannel();
    assertThat(link.signals.connectLe(channel, Offers.OPEN_PSM)).isEqualTo(MockSignals.SUCCESS);
    return channel;
  }
}
