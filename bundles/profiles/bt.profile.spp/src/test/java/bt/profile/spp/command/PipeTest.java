package bt.profile.spp.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialConnection.ProfileEnd;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class PipeTest {
  private final SerialConnection connection =
      new SerialConnection(Address.parse("00:11:22:33:44:55"), 1, false);
  private final ProfileEnd peer = connection.profileEnd();
  private final ByteArrayOutputStream shown = new ByteArrayOutputStream();

  @Test
  void theAnswerComesAfterTheInputHasEnded() throws Exception {
    Future<Void> pipe = start(typed("4154"), Optional.empty());
    Await.until("it is sent", () -> peer.waiting() == 2);
    assertThat(Hex.of(peer.take(9))).isEqualTo("4154");
    peer.deliver(Hex.bytes("4f4b00ff"));
    peer.end();
    pipe.get();
    assertThat(Hex.of(shown.toByteArray())).isEqualTo("4f4b00ff");
  }

  @Test
  void silenceClosesTheConnectionOnlyOnceAllIsSent() throws Exception {
    Future<Void> pipe = start(typed("4154"), Optional.of(Duration.ZERO));
    Await.until("it is sent", () -> peer.waiting() == 2);
    assertThat(connection.isOpen()).isTrue();
    peer.take(9);
    pipe.get();
    assertThat(connection.isOpen()).isFalse();
  }

  @Test
  void thePeersCloseEndsItThoughTheInputIsOpen() throws Exception {
    try (PipedOutputStream keyboard = new PipedOutputStream()) {
      Future<Void> pipe = start(new PipedInputStream(keyboard), Optional.empty());
      peer.deliver(Hex.bytes("01"));
      peer.end();
      pipe.get();
      assertThat(shown.size()).isOne();
    }
  }

  @Test
  void inputThatThePeerDidNotTakeIsAFailure() {
    Future<Void> pipe = start(typed("4154"), Optional.empty());
    Await.until("it is written", () -> peer.waiting() == 2);
    peer.end();
    assertThatThrownBy(pipe::get)
        .hasMessageEndingWith(
            "not all input was sent: 00:11:22:33:44:55 has closed the connection");
  }

  private static InputStream typed(String hex) {
    return new ByteArrayInputStream(Hex.bytes(hex));
  }

  private Future<Void> start(InputStream input, Optional<Duration> linger) {
    FutureTask<Void> task =
        new FutureTask<>(
            () -> {
              new Pipe(connection, linger).run(input, shown);
              return null;
            });
    new Thread(task).start();
    return task;
  }
}
