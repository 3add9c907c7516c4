package bt.itest.guards;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Predicate;

/** A mock's end of an L2CAP channel. Packets are in hexadecimal, with spaces anywhere. */
final class MockChannel {
  final MockLink link;
  final int id;

  /** Its id at the other end. */
  int remoteId;

  /** Whether the mock has accepted the other end's configuration. */
  boolean configured;

  /** Whether the other end has sent a Disconnection Request for it. */
  boolean closed;

  private final Queue<String> inbox = new ArrayDeque<>();
  private Predicate<String> kept = packet -> true;

  MockChannel(MockLink link, int id) {
    this.link = link;
    this.id = id;
    remoteId = id;
  }

  /** Only the packets that pass wait for {@link #next}. The others are the other end's requests. */
  MockChannel keeping(Predicate<String> answers) {
    kept = answers;
    inbox.removeIf(answers.negate());
    return this;
  }

  void send(String packet) {
    link.sendFrame(remoteId, packet);
  }

  String next() {
    link.host.until("a packet comes", () -> hasPacket() || closed || link.hasEnded());
    assertThat(inbox).as("packets before the channel ended").isNotEmpty();
    return inbox.remove();
  }

  String ask(String packet) {
    send(packet);
    return next();
  }

  void expect(String packet) {
    assertThat(next()).isEqualToIgnoringWhitespace(packet);
  }

  /** Answers come in order, so this also shows that what was sent before got none. */
  void exchange(String packet, String answer) {
    assertThat(ask(packet)).as("the answer to %.80s", packet).isEqualToIgnoringWhitespace(answer);
  }

  boolean hasPacket() {
    return !inbox.isEmpty();
  }

  void awaitClosed() {
    link.host.until("the other end closes the channel", () -> closed);
  }

  void received(String packet) {
    if (kept.test(packet)) {
      inbox.add(packet);
    }
  }
}
