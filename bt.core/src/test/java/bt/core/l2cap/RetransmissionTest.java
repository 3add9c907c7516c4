package bt.core.l2cap;

import static bt.core.bench.Bench.HANDLE_HEX;
import static bt.core.bench.Bench.hex;
import static bt.core.l2cap.ModeOption.MONITOR_TIMEOUT;
import static bt.core.l2cap.ModeOption.RETRANSMISSION_TIMEOUT;
import static bt.core.l2cap.ScriptedReliablePeer.OUR_ID;
import static bt.core.l2cap.ScriptedReliablePeer.PEER_ID;
import static bt.core.l2cap.ScriptedReliablePeer.SIGNALS;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.SecurityLevel;
import bt.api.profile.Channel;
import bt.core.bench.Bench;
import bt.core.bench.Taker;
import bt.core.l2cap.ReliableFrame.Information;
import bt.core.l2cap.ReliableFrame.Kind;
import bt.core.l2cap.ReliableFrame.Part;
import bt.core.l2cap.ReliableFrame.Supervisory;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A control field's first byte is twice TxSeq, or 01 for RR, 05 for REJ, 09 for RNR and 0d for
 * SREJ; 10 adds poll and 80 final. Its second is ReqSeq; 40 adds start, c0 continuation and 80 end.
 */
class RetransmissionTest {
  private static final String DISCONNECT = hex("06 03 0400 7000 4000");

  private final Taker taker = new Taker();
  private Bench bench;
  private ScriptedReliablePeer peer;

  @BeforeEach
  void open(@TempDir Path home) {
    bench = new Bench(home);
    bench.l2cap.listen(
        new L2cap.Service(ScriptedReliablePeer.PSM, 1500, SecurityLevel.ENCRYPTED, true, taker));
    peer = new ScriptedReliablePeer(bench);
    peer.open(3, 3, 4);
  }

  @Test
  void theFcsIsThatOfTheSpecificationsSampleFrames() {
    byte[] digits = Hex.bytes("00010203040506070809");
    assertThat(Hex.of(new Information(1, 0, false, Part.WHOLE, digits).encode(0x40)))
        .isEqualTo(hex("0200 00010203040506070809 3861"));
    assertThat(Hex.of(new Supervisory(Kind.RECEIVER_READY, 1, false, false).encode(0x40)))
        .isEqualTo(hex("0101 d414"));
  }

  @Test
  void aPacketIsCutToThePeersMpsAndWindow_andIsTakenWhenAcknowledged() {
    AtomicInteger taken = new AtomicInteger();
    taker.channel.send(
        Hex.bytes("0102030405060708090a0b"), Channel.Priority.CONTROL, taken::incrementAndGet);
    peer.expect("0040 0b00 0102", "02c0 03040506", "04c0 0708090a");
    peer.send("0101");
    peer.expect("0680 0b");
    peer.send("0103");
    assertThat(taken).hasValue(0);
    peer.send("0104");
    assertThat(taken).hasValue(1);
    bench.advance(Duration.ofMinutes(1));
    peer.expect();
  }

  @Test
  void segmentsAreJoinedAndAcknowledged() {
    peer.send("0040 0500 0102");
    peer.send("02c0 0304");
    peer.send("0480 05");
    peer.send("0600");
    assertThat(taker.packets).containsExactly("0102030405", "");
    peer.expect("0101", "0102", "0103", "0104");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0040 dd05 01                  | a packet longer than the MTU",
        "0040 0200 010203              | a packet of another length than it said",
        "0040 0300 01, 02c0 020304     | a packet of another length than it said",
        "0040 0300 01, 0280 02         | a packet of another length than it said",
        "0040 0300 01, 0200 02         | a segment out of place",
        "0040 0300 01, 0240 0300 01    | a segment out of place",
        "00c0 01                       | a segment out of place",
        "0080 01                       | a segment out of place",
        "0040 03                       | a field of 2 bytes where 1 are left",
        "0101                          | the number of a frame that is not outstanding",
        "0001 01                       | the number of a frame that is not outstanding",
        "0d00                          | the number of a frame that is not outstanding",
        "0100 00                       | an S-frame with data, or with both poll and final",
        "9100                          | an S-frame with data, or with both poll and final",
      })
  void anInvalidFrameClosesTheChannel(String frames, String what) {
    Stream.of(frames.split(",")).forEach(peer::send);
    assertClosed("the device sent " + what);
    assertThat(taker.packets).isEmpty();
    assertThat(bench.counters.snapshot()).containsKey("l2cap.invalid-frame");
  }

  @Test
  void aFrameOverOurMpsClosesTheChannel() {
    peer.send("0000" + "00".repeat(1012));
    assertClosed("the device sent a frame longer than the MPS");
  }

  @Test
  void aDamagedFrameIsDroppedAndCounted() {
    bench.frame(OUR_ID, "0200 00010203040506070809 3961");
    bench.frame(OUR_ID, "0000");
    peer.expect();
    assertThat(bench.counters.snapshot()).containsOnlyKeys("l2cap.bad-fcs");
  }

  @Test
  void aGapIsRejectedOnce_andRepeatsAndStraysAreDropped() {
    peer.send("0000 0a");
    peer.send("0400 0c");
    peer.send("0600 0d");
    peer.expect("0101", "0501");
    peer.send("0000 0a");
    peer.send("4000 ff");
    peer.send("0200 0b");
    peer.send("0600 0d");
    peer.expect("0102", "0502");
    assertThat(taker.packets).containsExactly("0a", "0b");
    assertThat(bench.counters.snapshot())
        .containsOnlyKeys("l2cap.out-of-sequence", "l2cap.duplicate", "l2cap.outside-window");
  }

  @Test
  void aRejectRepeatsAllFromItsFrame() {
    sendThree();
    peer.send("0501");
    peer.expect("0200 01", "0400 02");
  }

  @Test
  void aSelectiveRejectRepeatsOneFrame_andAcknowledgesOnlyIfItPolls() {
    sendThree();
    taker.channel.send(new byte[] {3});
    peer.send("0d01");
    peer.expect("0200 01");
    peer.send("1d01");
    peer.expect("8200 01", "0600 03");
  }

  @Test
  void silenceBringsAPoll_whoseAnswerSaysWhatToRepeat() {
    sendThree();
    bench.advance(RETRANSMISSION_TIMEOUT);
    peer.expect("1100");
    taker.channel.send(new byte[] {3});
    peer.send("0101");
    peer.expect();
    peer.send("8102");
    peer.expect("0400 02", "0600 03");
  }

  @Test
  void anIFrameCanAnswerAPoll() {
    sendThree();
    bench.advance(RETRANSMISSION_TIMEOUT);
    peer.send("8002 aa");
    peer.expect("1100", "0401 02");
  }

  @ParameterizedTest
  @CsvSource({"0502, 8102", "0d02, 8d02"})
  void aRejectThatCrossesOurPollRepeatsOnlyOnce(String reject, String answer) {
    sendThree();
    bench.advance(RETRANSMISSION_TIMEOUT);
    peer.send(reject);
    peer.send(answer);
    peer.expect("1100", "0400 02");
  }

  @Test
  void aPollIsAnsweredWithFinal_andAFinalThatAnswersNothingRepeatsNothing() {
    sendThree();
    peer.send("1100");
    peer.send("8100");
    peer.expect("8100");
  }

  @Test
  void unansweredPollsEndAtMaxTransmit() {
    sendThree();
    bench.advance(RETRANSMISSION_TIMEOUT.plus(MONITOR_TIMEOUT.multipliedBy(3)).minusMillis(100));
    peer.expect("1100", "1100", "1100");
    assertThat(bench.frames(SIGNALS)).isEmpty();
    bench.advance(Duration.ofMillis(100));
    assertClosed("the device did not answer 3 polls");
  }

  @Test
  void aFrameIsSentNoMoreThanMaxTransmitTimes() {
    sendThree();
    for (int i = 0; i < 3; i++) {
      peer.send("0502");
    }
    peer.expect("0400 02", "0400 02");
    assertClosed("the device did not receive a frame that was sent 3 times");
  }

  @Test
  void aBusyPeerIsSentNothingUntilItIsReady() {
    sendThree();
    peer.send("0902");
    taker.channel.send(new byte[] {3});
    bench.advance(Duration.ofMinutes(5));
    peer.expect();
    peer.send("1102");
    peer.expect("8100", "0600 03");
    bench.advance(RETRANSMISSION_TIMEOUT);
    peer.expect("1100");
  }

  @Test
  void aSlowUserMakesUsBusy_andWhatWeHoldIsBounded() {
    for (int i = 0; i < Retransmission.BUSY_AT - 1; i++) {
      peer.send("%02x00".formatted(2 * i));
    }
    bench.frames(PEER_ID);
    peer.send("1e00");
    peer.send("1100");
    peer.expect("0910", "8910");
    for (int i = Retransmission.BUSY_AT; i < 40; i++) {
      peer.send("%02x00".formatted(2 * i));
    }
    assertThat(taker.packets).hasSize(Retransmission.HOLD_LIMIT);
    assertThat(bench.frames(PEER_ID)).allMatch(frame -> frame.startsWith("09"));

    for (int held = Retransmission.HOLD_LIMIT; held > Retransmission.READY_AT; held--) {
      peer.expect();
      taker.channel.consumed();
    }
    peer.expect("1120");
    bench.advance(MONITOR_TIMEOUT);
    peer.expect("1120");
  }

  @Test
  void aFloodOfPollsOnAStalledLinkQueuesNothing() {
    bench.chip.keepBuffers(true);
    for (int i = 0; i < 1000; i++) {
      peer.send("1100");
    }
    int inController = bench.frames(PEER_ID).size();
    bench.chip.keepBuffers(false);
    bench.event(0x13, "01" + HANDLE_HEX + "%02x00".formatted(inController));
    peer.expect("8100", "8100");
  }

  @Test
  void closingWaitsUntilALostFrameHasArrived() {
    sendThree();
    taker.channel.close();
    bench.advance(RETRANSMISSION_TIMEOUT);
    peer.send("8102");
    peer.expect("1100", "0400 02");
    assertThat(bench.frames(SIGNALS)).isEmpty();
    peer.send("0003 aa");
    assertClosed("closed by this side");
    assertThat(taker.packets).isEmpty();
  }

  @Test
  void closingDoesNotWaitForEverForABusyPeer() {
    sendThree();
    peer.send("0900");
    taker.channel.close();
    bench.advance(DynamicChannel.FLOW_CONTROLLED_DRAIN_LIMIT);
    assertClosed("closed by this side");
  }

  @Test
  void aLostLinkEndsThePolling() {
    sendThree();
    bench.event(0x05, "00" + HANDLE_HEX + "08");
    bench.advance(RETRANSMISSION_TIMEOUT);
    assertThat(bench.counters.snapshot()).doesNotContainKey("l2cap.polled");
  }

  private void sendThree() {
    for (byte i = 0; i < 3; i++) {
      taker.channel.send(new byte[] {i});
    }
    peer.expect("0000 00", "0200 01", "0400 02");
  }

  private void assertClosed(String reason) {
    assertThat(bench.frames(SIGNALS)).containsExactly(DISCONNECT);
    bench.frame(SIGNALS, "07 03 0400 7000 4000");
    assertThat(taker.closedBecause).isEqualTo(reason);
  }
}
