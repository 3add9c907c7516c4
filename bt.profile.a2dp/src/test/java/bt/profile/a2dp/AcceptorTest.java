package bt.profile.a2dp;

import static bt.profile.a2dp.ScriptedPeer.CD;
import static bt.profile.a2dp.ScriptedPeer.OFFER;
import static bt.profile.a2dp.ScriptedPeer.PSM;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.testkit.FakeChannel;
import bt.testkit.Hex;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What we answer to a peer's commands. */
class AcceptorTest extends A2dpFixture {
  @BeforeEach
  void peerOpensSignalling() {
    startSource();
    startSink();
    peer.openSignalling();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "Discover lists both roles,          3001,                    3201 0400 0808",
    "Get Capabilities gives the basic,   3002 08,                 3202 0100 0703000039",
    "Get All Capabilities adds delay,    300c 04,                 320c" + OFFER,
    "Abort of an idle endpoint,          300a 04,                 320a",
    "an unknown signal,                  302a 04,                 312a",
    "the reserved signal,                3000,                    3100",
    "a long Discover,                    3001 00,                 3301 11",
    "a short Get Capabilities,           3002,                    3302 11",
    "capabilities of no endpoint,        3002 fc,                 3302 12",
    "all capabilities of no endpoint,    300c 00,                 330c 12",
    "a short Set Configuration,          3003 04,                 3303 00 11",
    "configuring no endpoint,            3003 0c14" + CD + ",     3303 00 12",
    "an unknown category,                3003 0414 0900,          3303 09 17",
    "a category cut short,               3003 0414 0100 070600,   3303 07 18",
    "media transport with a value,       3003 0414 010100,        3303 01 23",
    "reporting,                          3003 0414 0200,          3303 02 29",
    "a bad recovery type,                3003 0414 0303 020101,   3303 03 22",
    "a short recovery,                   3003 0414 0301 01,       3303 03 25",
    "a short content protection,         3003 0414 0401 02,       3303 04 27",
    "content protection,                 3003 0414 0402 0200,     3303 04 29",
    "a short header compression,         3003 0414 0500,          3303 05 26",
    "a short multiplexing,               3003 0414 0600,          3303 06 28",
    "no codec,                           3003 0414 0100,          3303 07 29",
    "another codec,                      3003 0414 0703 0002 21,  3303 07 c2",
    "an unassigned codec,                3003 0414 0703 0077 21,  3303 07 c1",
    "what the codec refuses,             3003 0414 0703 0000 31,  3303 07 c3",
    "what makes the codec throw,         3003 0414 0702 0000,     3303 07 29",
    "Get Configuration when idle,        3004 04,                 3304 31",
    "Reconfigure when idle,              3005 04 0703000011,      3305 00 14",
    "Open when idle,                     3006 04,                 3306 31",
    "Open of no endpoint,                3006 40,                 3306 12",
    "Start when idle,                    3007 04,                 3307 04 31",
    "Start of no endpoint,               3007 40,                 3307 40 12",
    "Close when idle,                    3008 04,                 3308 31",
    "Suspend when idle,                  3009 08,                 3309 08 31",
    "Security Control,                   300b 04 aabb,            330b 19",
    "Delay Report when idle,             300d 04 05dc,            330d 31",
    "a short Delay Report,               300d 04 05,              330d 11",
  })
  void idleEndpointsAnswer(String what, String command, String answer) {
    peer.ask(command, answer);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "Discover shows the one in use,  3001,                   3201 0600 0808",
    "Get Configuration,              3004 04,                3204" + CD,
    "a second Set Configuration,     3003 0414" + CD + ",    3303 00 13",
    "a second Open,                  3006 04,                3306 31",
    "Suspend,                        3009 04,                3309 04 31",
    "Start names the first failure,  3007 04 08,             3307 08 31",
    "Reconfigure of the transport,   3005 04 0100,           3305 01 1a",
    "Reconfigure to nonsense,        3005 04 0703000031,     3305 07 c3",
  })
  void anOpenEndpointAnswers(String what, String command, String answer) {
    peer.openOurSource(CD);
    peer.ask(command, answer);
  }

  @Test
  void aMediaChannelMayComeBeforeOpen() {
    ScriptedPeer hasty = new ScriptedPeer(stack, "00:00:00:00:00:0B", 0x0103);
    hasty.openSignalling();
    hasty.ask("1003 04 14" + ScriptedPeer.CD, "1203");
    hasty.media = hasty.device.open(ScriptedPeer.PSM);
    assertThat(route()).isEmpty();
    hasty.ask("2006 04", "2206");
    assertThat(route().orElseThrow().device()).isEqualTo(hasty.address());
    assertThat(hasty.media.isOpen()).isTrue();
  }

  @Test
  void abortOfNoEndpointGetsNoAnswer() {
    peer.signalling.receive("300a 40");
    peer.expectSilence();
  }

  @Test
  void reconfigureChangesTheFormatOnlyWhileOpen() {
    peer.openOurSource(CD);
    peer.ask("3005 04 0703000018", "3205");
    assertThat(route().orElseThrow().format()).isEqualTo(new PcmFormat(48_000, 1));
    peer.ask("4004 04", "4204 0100 0703000018 0800");
    peer.ask("5007 04", "5207");
    peer.ask("6005 04 0703000021", "6305 00 31");
  }

  @Test
  void aSinkTakesNoDelayReport() {
    peer.openOurSink("0064");
    peer.ask("300d 08 05dc", "330d 19");
  }

  @ParameterizedTest
  @ValueSource(strings = {"08", "0a"})
  void closeAndAbortFreeTheEndpoint(String signal) {
    peer.openOurSource(CD);
    peer.ask("30" + signal + "04", "32" + signal);
    assertThat(source.isConnected(peer.address())).isFalse();
    peer.media.closeFromPeer("done");
    peer.openOurSource(CD);
    assertThat(streamEvents()).containsExactly("open", "closed", "open");
  }

  @Test
  void aMediaChannelLeftOpenAfterCloseIsClosedByUs() {
    peer.openOurSource(CD);
    peer.ask("3008 04", "3208");
    advance(2000);
    assertThat(peer.media.isOpen()).isFalse();
  }

  @Test
  void askingAgainToEndAStreamDoesNotPutItsEndOff() {
    peer.openOurSource(CD);
    peer.ask("3008 04", "3208");
    advance(1500);
    peer.ask("4008 04", "4208");
    peer.ask("500a 04", "520a");
    advance(500);
    assertThat(peer.media.isOpen()).isFalse();
  }

  @Test
  void aStreamThatIsNeverOpenedIsAborted() {
    peer.ask("1003 0414" + CD, "1203");
    advance(5999);
    peer.expectSilence();
    advance(1);
    peer.expect("0a 14");
  }

  @Test
  void aMediaChannelThatNeverComesAbortsTheStream() {
    peer.ask("1003 0414" + CD, "1203");
    peer.ask("2006 04", "2206");
    advance(6000);
    peer.expect("0a 14");
  }

  @Test
  void aPeerThatOpensSignallingAndDoesNothingFor2sIsDiscovered() {
    advance(1999);
    peer.expectSilence();
    advance(1);
    peer.beDiscoveredAsSink();
    peer.accept("03");
    peer.beOpened("14");
    assertThat(source.isConnected(peer.address())).isTrue();
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void aPeerKeepsItsTurnWhileItSendsCommands() {
    advance(1500);
    peer.ask("1001", "1201 0400 0808");
    advance(1999);
    peer.expectSilence();
    advance(1);
    peer.expect("01");
  }

  @Test
  void theDirectionThatThePeerLeftOutIsAddedByUs() {
    peer.openOurSink("0064");
    advance(2000);
    peer.expect("01").accept("01 1408 1a00");
    peer.expect("0c 14").accept("0c" + OFFER);
    peer.expect("03 14 04" + CD).accept("03");
    peer.beOpened("14");
    assertThat(source.isConnected(peer.address())).isTrue();
    assertThat(sink.isConnected(peer.address())).isTrue();
  }

  @Test
  void signallingWithoutAStreamIsClosed() {
    advance(2000);
    peer.expect("01").accept("01 1410");
    advance(10_000);
    assertThat(peer.signalling.isOpen()).isFalse();
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void dataInTheSameReadAsItsChannelIsNotLost() {
    ScriptedPeer hasty = new ScriptedPeer(stack, "00:00:00:00:00:0B", 0x0103);
    stack.run(
        () -> {
          hasty.openSignalling();
          hasty.signalling.receive("1001");
        });
    assertThat(hasty.signalling.takeHex()).isEqualTo("120104000808");
  }

  @Test
  void aChannelThatNoStreamAwaitsIsClosed() {
    assertThat(peer.device.open(PSM).isOpen()).isFalse();
    peer.ask("1001", "1201 0400 0808");
  }

  @Test
  void aFragmentedCommandIsJoined() {
    peer.signalling.receive("74 03 03 0414 01");
    peer.signalling.receive("78 00 0703");
    peer.ask("7c 0000 21", "7203");
    peer.ask("8004 04", "8204 0100 0703000021");
  }

  @Test
  void anAnswerOverThePeersMtuIsFragmented() {
    stack.addService(
        AudioCodec.class,
        new FakeCodec("wordy", 0xFF) {
          @Override
          public byte[] sourceCapabilities(Settings settings) {
            return Hex.bytes("ab".repeat(90));
          }
        });
    FakeChannel narrow = stack.peer(Address.parse("00:00:00:00:00:0B")).open(PSM, 48);
    narrow.receive("5002 0c");
    assertThat(narrow.takeAll().stream().map(Hex::of))
        .containsExactly(
            "560302" + "0100075c00ff" + "ab".repeat(39), "5a" + "ab".repeat(47), "5eabababab");
  }

  @Test
  void strayFragmentsAndShortPacketsAreCounted() {
    List.of("", "10", "18 00", "1c 00", "14 03 03", "1c 00", "14 02 03", "2c 00")
        .forEach(peer.signalling::receive);
    assertThat(stack.counter("malformed")).isEqualTo(6);
    peer.ask("1001", "1201 0400 0808");
  }
}
