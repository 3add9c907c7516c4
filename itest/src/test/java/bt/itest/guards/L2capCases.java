package bt.itest.guards;

import static bt.itest.guards.MockSignals.CONFIGURATION_REQUEST;
import static bt.itest.guards.MockSignals.CONNECTION_REQUEST;
import static bt.itest.guards.MockSignals.DISCONNECTION_REQUEST;
import static bt.itest.guards.MockSignals.ECHO_REQUEST;
import static bt.itest.guards.MockSignals.LE_CONNECTION_REQUEST;
import static bt.itest.guards.MockSignals.signal;
import static bt.itest.guards.Spelling.le16;
import static bt.itest.guards.Spelling.sizeOf;
import static bt.itest.guards.Spelling.zeros;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** ACL packets and Classic L2CAP (Core 5.4, Vol 3, Part A), from a device that has not paired. */
interface L2capCases extends Cases {
  String NOT_UNDERSTOOD = "01 01 0200 0000";
  int NO_RESOURCES = 0x0004;
  int CHANNEL_LIMIT = 32;

  @Test
  default void l2capRejectsRequestsAboutChannelsThatAreNotThere() {
    MockChannel signals = link().signals.channel;

    signals.exchange(signal(CONFIGURATION_REQUEST, "7000 0000"), "01 01 0600 0200 7000 0000");
    signals.exchange(signal(DISCONNECTION_REQUEST, "7000 4000"), "01 01 0600 0200 7000 4000");
    signals.exchange(signal(DISCONNECTION_REQUEST, "0100 0100"), "01 01 0600 0200 0100 0100");
    signals.exchange(signal(LE_CONNECTION_REQUEST, "8000 4000 6400 6400 0100"), NOT_UNDERSTOOD);
  }

  @Test
  default void l2capRefusesASourceIdThatIsFixedOrTaken() {
    MockLink link = link();
    MockChannel open = link.signals.open(SDP);

    link.signals.channel.exchange(
        signal(CONNECTION_REQUEST, "0100 0100"), "03 01 0800 0000 0100 0600 0000");
    link.signals.channel.exchange(
        signal(CONNECTION_REQUEST, "0100 4000"), "03 01 0800 0000 4000 0700 0000");
    SdpCases.assertServed(open);
  }

  @Test
  default void l2capDiscardsWhatNobodyAskedFor() {
    MockLink link = link();
    MockChannel open = link.signals.open(SDP);
    String ids = le16(open.id) + le16(open.remoteId);

    link.signals.channel.send(signal(CONNECTION_REQUEST + 1, ids + "0400 0000"));
    link.signals.channel.send(signal(DISCONNECTION_REQUEST + 1, ids));
    link.signals.channel.send(signal(DISCONNECTION_REQUEST, le16(open.remoteId) + "7000"));
    link.sendFrame(0x0070, SdpCases.SEARCH);

    link.signals.assertServed();
    SdpCases.assertServed(open);
  }

  @Test
  default void l2capServesNoDataBeforeTheConfiguration() {
    MockLink link = link();
    MockChannel early = link.signals.halfOpen(SDP);

    scene()
        .flood(
            40,
            () -> {
              repeat(100, () -> early.send(SdpCases.SEARCH + zeros(600)));
              link.signals.assertServed();
            });

    assertThat(early.hasPacket()).isFalse();
  }

  @Test
  default void l2capRejectsLengthsThatLie() {
    MockLink link = link();
    MockChannel signals = link.signals.channel;
    MockChannel early = link.signals.halfOpen(SDP);

    signals.exchange("02 01 ffff 0100 4100", NOT_UNDERSTOOD);
    signals.exchange("02 01 0200 0100", NOT_UNDERSTOOD);
    signals.exchange(signal(ECHO_REQUEST, zeros(669)), "01 01 0400 0100 a002");
    signals.exchange(
        signal(CONFIGURATION_REQUEST, le16(early.remoteId) + "0000 01 ff a002"),
        "05 01 0600" + le16(early.id) + "0000 0200");
  }

  @Test
  default void l2capDropsAFrameOverTheMtu() {
    MockChannel open = link().signals.open(SDP);

    open.send(SdpCases.SEARCH + zeros(673 - sizeOf(SdpCases.SEARCH)));

    SdpCases.assertServed(open);
  }

  @Test
  default void l2capRejectsAConfigurationThatNeverEnds() {
    MockLink link = link();
    MockChannel early = link.signals.halfOpen(SDP);
    String part = signal(CONFIGURATION_REQUEST, le16(early.remoteId) + "0100 ff fe" + zeros(254));
    String response = "05 01 0600" + le16(early.id);

    link.signals.channel.exchange(part, response + "0100 0000");
    link.signals.channel.exchange(part, response + "0100 0000");
    link.signals.channel.exchange(part, response + "0000 0200");
  }

  @Test
  default void aclDropsFramesWhoseLengthLies() {
    MockLink link = link();
    String echo = signal(ECHO_REQUEST, "abcd");

    link.sendStart(sizeOf(echo) - 1, 0x0001, echo);
    link.sendStart(sizeOf(echo) + 1, 0x0001, echo);
    link.signals.assertServed();
    link.sendContinuation(le16(sizeOf(echo)) + "0100" + echo);
    link.signals.assertServed();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  default void aclDropsEndlessFragments(boolean le) {
    MockLink link = le ? scene().stranger().connectLe() : link();
    String fragment = zeros(link.packetSize);
    link.sendStart(0xFFFF, link.signals.channel.id, "");

    scene()
        .flood(
            40,
            () -> {
              repeat(100, () -> link.sendContinuation(fragment));
              link.drain();
            });

    link.signals.assertServed();
  }

  @Test
  default void l2capRefusesAFloodOfChannels() {
    MockSignals signals = link().signals;
    List<MockChannel> open = Stream.generate(() -> signals.open(SDP)).limit(CHANNEL_LIMIT).toList();

    scene()
        .flood(
            50,
            () -> {
              List<MockChannel> more = Stream.generate(signals::newChannel).limit(40).toList();
              for (MockChannel each : more) {
                assertThat(signals.connect(each, SDP)).isEqualTo(NO_RESOURCES);
                signals.channel.link.forget(each);
              }
            });

    open.forEach(SdpCases::assertServed);
  }

  @Test
  default void l2capKeepsNothingOfChannelsThatComeAndGo() {
    MockSignals signals = link().signals;

    scene().flood(1000, () -> signals.close(signals.open(SDP)));
  }

  @Test
  default void l2capKeepsFewAnswersForAPeerThatDoesNotRead() {
    MockPeer peer = scene().stranger();
    peer.readOnly(1);
    MockLink link = peer.connectClassic();
    String echo = signal(ECHO_REQUEST, zeros(600));

    scene()
        .flood(
            200,
            () -> {
              repeat(20, () -> link.signals.channel.send(echo));
              link.drain();
            });

    peer.readUpTo(0xFFFF);
    link.signals.channel.expect(signal(ECHO_REQUEST + 1, zeros(600)));
  }

  private MockLink link() {
    return scene().stranger().connectClassic();
  }
}
