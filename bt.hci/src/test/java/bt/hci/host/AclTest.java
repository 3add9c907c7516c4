package bt.hci.host;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Bearer;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel.Priority;
import bt.hci.packet.ConnectionEvent;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AclTest extends HostBench {
  private final List<String> frames = new ArrayList<>();

  @Test
  void aFrameIsCutToTheBuffersAndWaitsForThem() {
    AclLink link = hci.openLink(1, Bearer.CLASSIC, hci.buffers(3, 1));
    link.send(
        Hex.bytes("01020304"), Hex.bytes("05"), Priority.CONTROL, this, () -> frames.add("taken"));
    assertThat(sent).containsExactly("01200300010203");
    assertThat(frames).isEmpty();
    completed(1, 1);
    assertThat(sent).endsWith("011002000405");
    assertThat(frames).containsExactly("taken");
  }

  @Test
  void anLeFrameIsNeverFlushable() {
    send(hci.openLink(1, Bearer.LE, hci.buffers(27, 1)), "aa", Priority.CONTROL);
    assertThat(sent).containsExactly("01000100aa");
  }

  @Test
  void withTheLinkFullOfAudioACommandGoesNext() {
    AclLink link = hci.openLink(1, Bearer.CLASSIC, hci.buffers(2, 1));
    IntStream.range(0, 50).forEach(i -> send(link, "aaaaaa", Priority.MEDIA));
    send(link, "cc", Priority.CONTROL);
    IntStream.range(0, 3).forEach(i -> completed(1, 1));
    assertThat(sent).containsExactly("01200200aaaa", "01100100aa", "01200100cc", "01200200aaaa");
  }

  @Test
  void mediaLeavesABufferForControl() {
    AclLink link = hci.openLink(1, Bearer.CLASSIC, hci.buffers(27, 8));
    IntStream.range(0, 50).forEach(i -> send(link, "aa", Priority.MEDIA));
    send(link, "cc", Priority.CONTROL);
    assertThat(sent).hasSize(5).endsWith("01200100cc");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 8, 16})
  void aStalledLinkDoesNotStarveAnother(int count) {
    AclBuffers buffers = hci.buffers(27, count);
    AclLink stalled = hci.openLink(1, Bearer.LE, buffers);
    AclLink healthy = hci.openLink(2, Bearer.LE, buffers);
    IntStream.range(0, 50).forEach(i -> send(stalled, "aa", Priority.CONTROL));
    IntStream.range(0, 50).forEach(i -> send(healthy, "bb", Priority.MEDIA));
    IntStream.range(0, 50).forEach(i -> completed(2, 1));
    assertThat(sent).filteredOn(packet -> packet.endsWith("bb")).hasSize(50);
  }

  @Test
  void aClosedLinkReturnsItsBuffersAndSurplusCompletionsAddNone() {
    AclBuffers buffers = hci.buffers(27, 4);
    send(hci.openLink(1, Bearer.LE, buffers), "aa", Priority.CONTROL);
    send(hci.openLink(2, Bearer.LE, buffers), "aa", Priority.CONTROL);
    completed(1, 9);
    hci.closeLink(2);
    completed(2, 1);
    assertThat(buffers).hasToString("4 of 4 free, 27 bytes each");
  }

  @Test
  void fragmentsAreJoinedEvenInsideTheHeader() {
    receive();
    acl("0120 0100 02");
    acl("0110 0400 004000aa");
    acl("0110 0100 bb");
    assertThat(frames).containsExactly("02004000aabb");
  }

  @Test
  void brokenFragmentsAreDroppedAndCounted() {
    receive();
    acl("0110 0100 aa");
    acl("0120 0500 02004000aa");
    acl("0120 0600 01004000aabb");
    acl("0220 0500 01004000aa");
    acl("0120 0500 01004000cc");
    clock.advance(EarlyData.PATIENCE);
    assertThat(dropped)
        .containsExactly("acl.stray-fragment", "acl.unfinished", "acl.overlong", "acl.no-link");
    assertThat(frames).containsExactly("01004000cc");
  }

  @Test
  void dataThatOvertakesItsConnectionIsKeptForAMoment() {
    hci.on(ConnectionEvent.ConnectionComplete.class, event -> receive());
    acl("0120 0500 01004000aa");
    clock.advance(EarlyData.PATIENCE);
    IntStream.rangeClosed(0, EarlyData.LIMIT).forEach(i -> acl("0120 0500 01004000bb"));
    event("030b 00 0100 665544332211 01 00");
    clock.advance(EarlyData.PATIENCE);
    assertThat(frames).hasSize(EarlyData.LIMIT).containsOnly("01004000bb");
    assertThat(dropped).containsExactly("acl.no-link", "acl.no-link");
  }

  @Test
  void anyFrameSurvivesBuffersOfAnySize() {
    Random random = new Random(8);
    receive();
    for (int i = 0; i < 100; i++) {
      byte[] payload = new byte[random.nextInt(700)];
      random.nextBytes(payload);
      String frame =
          Hex.of(ByteWriter.littleEndian().u16(payload.length).u16(0x40).bytes(payload).toArray());
      int size = i < 4 ? 1 + i : 1 + random.nextInt(400);
      sent.clear();
      frames.clear();

      send(hci.openLink(2, Bearer.CLASSIC, hci.buffers(size, 2000)), frame, Priority.MEDIA);
      sent.forEach(packet -> acl("01" + packet.substring(2)));

      assertThat(sent).allMatch(packet -> packet.length() / 2 <= 4 + size);
      assertThat(frames).containsExactly(frame);
    }
  }

  private void receive() {
    hci.openLink(1, Bearer.CLASSIC, hci.buffers(27, 1))
        .onFrame(frame -> frames.add(Hex.of(frame.rest())));
  }

  private void send(AclLink link, String hex, Priority priority) {
    link.send(new byte[0], Hex.bytes(hex), priority, this, () -> {});
  }

  private void completed(int handle, int count) {
    event("1305 01 %02x00 %02x00".formatted(handle, count));
  }
}
