package bt.api.serial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class SerialConnectionTest {
  private final SerialConnection connection =
      new SerialConnection(Address.parse("00:11:22:33:44:55"), 1, true);
  private final SerialConnection.ProfileEnd end = connection.profileEnd();

  @Test
  void aLongWriteWaitsForRoomAndIsStillThereAfterClose() throws Exception {
    byte[] bytes = new byte[5 * SerialConnection.OUTPUT_LIMIT + 7];
    new Random(1).nextBytes(bytes);
    Semaphore moves = new Semaphore(0);
    end.watch(moves::release);
    FutureTask<Void> writer =
        new FutureTask<>(
            () -> {
              try (connection) {
                connection.output().write(bytes);
              }
              return null;
            });
    new Thread(writer).start();
    ByteArrayOutputStream sent = new ByteArrayOutputStream();
    while (connection.isOpen() || end.waiting() > 0) {
      if (end.waiting() == 0) {
        moves.acquire();
      }
      sent.writeBytes(end.take(999));
    }
    writer.get();
    assertThat(sent.toByteArray()).isEqualTo(bytes);
  }

  @Test
  void whatArrivedIsReadBeforeTheEnd() throws IOException {
    end.deliver(new byte[] {1, -1});
    end.end();
    assertThat(connection.input().readAllBytes()).containsExactly(1, -1);
    assertThatThrownBy(() -> connection.output().write(1))
        .hasMessage("00:11:22:33:44:55 has closed the connection");
  }

  @Test
  void whatArrivedIsReadBeforeALossWhichFlushReportsToo() throws IOException {
    connection.output().write(1);
    end.deliver(new byte[] {-1});
    end.fail(new BluetoothException(Reason.DISCONNECTED, "out of range"));
    assertThat(connection.input().read()).isEqualTo(255);
    assertThatThrownBy(connection.input()::read)
        .hasMessage("lost the connection to 00:11:22:33:44:55: out of range")
        .hasCauseInstanceOf(BluetoothException.class);
    assertThatThrownBy(connection.output()::flush).hasMessageEndingWith("out of range");
  }

  @Test
  void bytesThatDoNotFitAreRefusedWhole() {
    assertThat(end.deliver(new byte[SerialConnection.INPUT_LIMIT - 1])).isTrue();
    assertThat(end.deliver(new byte[2])).isFalse();
    assertThat(end.room()).isOne();
  }

  @Test
  void anInterruptEndsAWaitAndSaysHowMuchWasWritten() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(connection.input()::read).isInstanceOf(InterruptedIOException.class);
    assertThatThrownBy(() -> connection.output().write(new byte[20_000]))
        .isInstanceOfSatisfying(
            InterruptedIOException.class, e -> assertThat(e.bytesTransferred).isEqualTo(16_384));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(connection.isOpen()).isTrue();
  }

  @Test
  void aWatcherThatBlocksHoldsUpNobodyElseAndHearsWhatItMissed() throws InterruptedException {
    Semaphore began = new Semaphore(0);
    Semaphore leave = new Semaphore(0);
    Semaphore other = new Semaphore(0);
    connection.watch(
        () -> {
          began.release();
          leave.acquireUninterruptibly();
        });
    connection.watch(other::release);

    end.deliver(new byte[1]);
    began.acquire();
    other.acquire();
    end.end();
    other.acquire();

    assertThat(began.availablePermits()).isZero();
    leave.release(2);
    began.acquire();
  }

  @Test
  void itFailsWhenTheLastProfileLetsGo() {
    Registration old = end.watch(() -> {});
    Registration successor = end.watch(() -> {});
    old.close();
    assertThat(connection.isOpen()).isTrue();
    successor.close();
    assertThatThrownBy(connection.input()::read).hasMessageEndingWith("profile has stopped");
  }
}
