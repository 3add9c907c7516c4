package bt.core.l2cap;

import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.failureOf;
import static bt.core.bench.Bench.hex;
import static bt.core.l2cap.ScriptedReliablePeer.PSM;
import static bt.core.l2cap.ScriptedReliablePeer.SIGNALS;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.core.bench.Bench;
import bt.core.bench.Taker;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReliableConfigurationTest {
  private static final String OUR_MODE = "0409 03 10 14 0000 0000 f303";
  private static final String OURS_ACCEPTED = "05 02 0600 4000 0000 0000";

  private final Taker taker = new Taker();
  private final L2cap.Service service =
      new L2cap.Service(PSM, 1000, SecurityLevel.ENCRYPTED, true, taker);
  private Bench bench;
  private ScriptedReliablePeer peer;

  @BeforeEach
  void listen(@TempDir Path home) {
    bench = new Bench(home);
    bench.l2cap.listen(service);
    peer = new ScriptedReliablePeer(bench);
  }

  @Test
  void theModeIsProposedOnceThePeerHasSaidThatItHasIt() {
    assertThat(peer.connect())
        .containsExactly(
            hex("0a 01 0200 0200"),
            hex("03 01 0800 4000 7000 0100 0000"),
            hex("03 01 0800 4000 7000 0000 0000"),
            hex("04 02 1300 7000 0000 0102 e803" + OUR_MODE));
  }

  @Test
  void thePeersFeaturesAreAskedForOnceOnALink() {
    peer.connect();
    var unused = bench.l2cap.connect(PEER, service);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("02 03 0400 1b00 4100"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"0b 01 0800 0200 0000 80000000", "0b 01 0400 0200 0100", "01 01 0200 0000"})
  void aPeerWithoutTheModeIsRefusedInBothDirections(String answer) {
    bench.acceptEncryptedLink();
    var result = bench.l2cap.connect(PEER, service);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("0a 01 0200 0200"));
    bench.frame(SIGNALS, answer);
    assertThat(failureOf(result).reason()).isEqualTo(Reason.UNSUPPORTED);
    assertThat(failureOf(result)).hasMessageContaining("lacks L2CAP's enhanced retransmission");
    bench.frame(SIGNALS, "02 05 0400 1b00 7000");
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("03 05 0800 0000 7000 0200 0000"));
  }

  @Test
  void aPeerThatDidNotAnswerIsAskedAgain() {
    Registration use = bench.acceptEncryptedLink().use();
    var result = bench.l2cap.connect(PEER, service);
    bench.advance(Signaller.RESPONSE_LIMIT);
    assertThat(failureOf(result).reason()).isEqualTo(Reason.TIMEOUT);
    var unused = bench.l2cap.connect(PEER, service);
    assertThat(bench.frames(SIGNALS))
        .containsExactly(hex("0a 01 0200 0200"), hex("0a 02 0200 0200"));
    use.close();
  }

  @ParameterizedTest
  @CsvSource({
    "03 3f 03 0000 0000 ffff, 0000 0409 03 10 03 d007 e02e f303", // More than we will use.
    "03 02 00 d007 e02e 4000, 0000 0409 03 02 00 d007 e02e 4000",
    "03 00 03 0000 0000 4000, 0100 " + OUR_MODE, // No window.
    "03 40 03 0000 0000 4000, 0100 " + OUR_MODE, // A window of 64.
    "03 05 03 0000 0000 0000, 0100 " + OUR_MODE, // No room in a frame.
    "04 00 00 0000 0000 4000, 0100 " + OUR_MODE, // Streaming mode.
    "01 05 03 e803 e803 4000, 0100 " + OUR_MODE, // The old retransmission mode.
  })
  void judgesThePeersTerms(String terms, String verdict) {
    peer.connect();
    bench.frame(SIGNALS, "04 09 0f00 4000 0000 0409" + terms);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("05 09 1100 7000 0000" + verdict));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "04 09 0400 4000 0000",
        "04 09 0f00 4000 0000 0409 000000000000000000",
        "05 02 1100 4000 0000 0100 0409 000000000000000000",
        "05 02 1100 4000 0000 0000 0409 000000000000000000",
        "05 02 0600 4000 0000 0200"
      })
  void aPeerThatWantsBasicModeLosesTheChannel(String signal) {
    bench.acceptEncryptedLink();
    var result = bench.l2cap.connect(PEER, service);
    bench.frame(SIGNALS, "0b 01 0800 0200 0000 08000000");
    bench.frame(SIGNALS, "03 02 0800 7000 4000 0000 0000");
    bench.frame(SIGNALS, signal.replaceFirst("^05 02", "05 03"));
    assertThat(bench.frames(SIGNALS)).endsWith(hex("06 04 0400 7000 4000"));
    assertThat(failureOf(result))
        .hasMessage("the device refused an enhanced retransmission channel with an MTU of 1000");
  }

  @Test
  void weSettleForASmallerWindowAndFrames() {
    peer.connect();
    bench.frame(SIGNALS, "05 02 1100 4000 0000 0100 0409 03 04 01 0000 0000 6400");
    assertThat(bench.frames(SIGNALS))
        .containsExactly(hex("04 03 1300 7000 0000 0102 e803 0409 03 04 14 0000 0000 6400"));
  }

  @Test
  void anAcceptableModeStandsWhenOnlyTheMtuIsProposedAgain() {
    peer.connect();
    bench.frame(SIGNALS, "04 08 1300 4000 0000 0102 2f00" + OUR_MODE + OURS_ACCEPTED);
    assertThat(taker.channel).isNull();
    bench.frame(SIGNALS, "04 09 0800 4000 0000 0102 3000");
    assertThat(taker.channel.mtu()).isEqualTo(48);
  }

  @Test
  void framesKeepTheirFcsThoughThePeerWouldDoWithout() {
    peer.connect();
    bench.frame(SIGNALS, "04 09 1200 4000 0000 0501 00" + OUR_MODE + OURS_ACCEPTED);
    taker.channel.send(new byte[] {7});
    peer.expect("0000 07");
  }

  @Test
  void aFrameThatOvertakesTheLastResponseIsNotLost() {
    peer.connect();
    bench.frame(SIGNALS, "04 09 0f00 4000 0000" + OUR_MODE);
    peer.send("0000" + "ab".repeat(1000));
    bench.frame(SIGNALS, OURS_ACCEPTED);
    assertThat(taker.packets).containsExactly("ab".repeat(1000));
  }

  @Test
  void anOpenChannelKeepsItsModeAndTerms() {
    peer.open(8, 3, 100);
    for (String terms :
        List.of("03 02 03 0000 0000 6400", "03 08 03 0000 0000 2000", "00".repeat(9))) {
      bench.frame(SIGNALS, "04 09 0f00 4000 0000 0409" + terms);
      assertThat(bench.frames(SIGNALS))
          .containsExactly(hex("05 09 1100 7000 0000 0100 0409 03 08 03 0000 0000 6400"));
    }
  }
}
