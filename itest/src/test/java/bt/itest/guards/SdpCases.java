package bt.itest.guards;

import static bt.itest.guards.Spelling.be16;
import static bt.itest.guards.Spelling.fieldsOf;
import static bt.itest.guards.Spelling.sizeOf;
import static bt.itest.guards.Spelling.zeros;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.itest.harness.Client;
import bt.testkit.Hex;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The SDP server and client (Core 5.4, Vol 3, Part B). */
interface SdpCases extends Cases {
  /** A Service Search for a class that nobody has. */
  String SEARCH = "02 0001 0008 3503 19fffe 0001 00";

  String INVALID_SYNTAX = "01 0001 0002 0003";

  static void assertServed(MockChannel sdp) {
    sdp.exchange("02 7777 0008 3503 19fffe 0001 00", "03 7777 0005 0000 0000 00");
  }

  @Test
  default void sdpRefusesLengthsThatLie() {
    MockChannel sdp = scene().stranger().connectClassic().signals.open(SDP);

    sdp.exchange("02 0001 ffff 3503 19fffe 0001 00", "01 0001 0002 0004");
    sdp.exchange("02 0001 0007 3503 19fffe 0001 00", "01 0001 0002 0004");
    sdp.exchange(search("35ff 19fffe 0001 00"), INVALID_SYNTAX);
    sdp.exchange(search("37 7fffffff 19fffe 0001 00"), INVALID_SYNTAX);
    sdp.exchange(search("37 ffffffff 19fffe 0001 00"), INVALID_SYNTAX);
    sdp.exchange(search("3503 190100 0001 08 0000000000000004"), "01 0001 0002 0005");
    assertServed(sdp);
  }

  @Test
  default void sdpRefusesADeeplyNestedRequest() {
    MockChannel sdp = scene().stranger().connectClassic().signals.open(SDP);

    sdp.exchange(search(nested(200, "190100") + "0001 00"), INVALID_SYNTAX);
    assertServed(sdp);
  }

  @Test
  default void sdpRefusesADeeplyNestedAnswer() {
    MockPeer peer = scene().stranger();
    MockLink link = peer.connectClassic();

    assertThat(searchAnsweredBy(peer, link, recordNested(10))).isCompleted();
    for (int depth : List.of(20, 20_000)) {
      assertThatThrownBy(searchAnsweredBy(peer, link, recordNested(depth))::join)
          .hasMessageContaining("malformed")
          .hasMessageContaining("depth");
    }
  }

  @Test
  default void sdpGivesUpAnAnswerThatNeverEnds() {
    MockPeer peer = scene().stranger();

    assertThatThrownBy(searchAnsweredBy(peer, peer.connectClassic(), zeros(200_000))::join)
        .hasMessageContaining("64 KiB");
  }

  /** The phone searches, and gets the attribute lists in parts for as long as it asks. */
  private CompletableFuture<?> searchAnsweredBy(MockPeer peer, MockLink link, String lists) {
    CompletableFuture<?> result =
        scene()
            .phone
            .service(Client.class)
            .call(
                profile -> completedFuture(profile.searchRecords(peer.address, Uuids.of(0x0100))));
    MockChannel sdp = link.signals.accept(SDP);
    ByteReader left = fieldsOf(lists);
    while (true) {
      link.host.until("the phone asks or stops", () -> sdp.hasPacket() || sdp.closed);
      if (sdp.closed) {
        link.host.until("the search ends", result::isDone);
        return result;
      }
      String part = Hex.of(left.bytes(Math.min(600, left.remaining())));
      String parameters = be16(sizeOf(part)) + part + (left.hasRemaining() ? "01 01" : "00");
      sdp.send("07" + sdp.next().substring(2, 6) + be16(sizeOf(parameters)) + parameters);
    }
  }

  private static String search(String parameters) {
    return "02 0001" + be16(sizeOf(parameters)) + parameters;
  }

  /** A list of one record, whose one attribute has this many sequences in one another. */
  private static String recordNested(int depth) {
    return nested(2, "090200" + nested(depth, "00"));
  }

  private static String nested(int depth, String innermost) {
    int size = sizeOf(innermost);
    StringBuilder headers = new StringBuilder();
    for (int inside = depth - 1; inside >= 0; inside--) {
      headers.append("36").append(be16(size + 3 * inside));
    }
    return headers + innermost;
  }
}
