package bt.hci.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.hci.packet.Baseband;
import bt.hci.packet.HciCommand;
import bt.hci.packet.Informational;
import bt.hci.packet.LinkControl;
import bt.hci.packet.Status;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CommandQueueTest extends HostBench {
  private static final String RESET_DONE = "0e04 01 030c 00";

  @Test
  void commandsWaitForCredit() {
    hci.send(Baseband.RESET);
    var address = hci.send(Informational.READ_BD_ADDR);
    event("0e04 00 030c 00");
    assertThat(sent).containsExactly("030c00");
    event("0e03 01 0000");
    event("0e0a 01 0910 00 665544332211");
    assertThat(sent).containsExactly("030c00", "091000");
    assertThat(address).isCompletedWithValue(Address.parse("11:22:33:44:55:66"));
    assertThat(clock.pending()).isZero();
  }

  @Test
  void aSurplusCommandCompleteNeverCompletesAnotherCommand() {
    hci.send(Baseband.RESET);
    var next = hci.send(Baseband.writeScanEnable(false, true));
    event(RESET_DONE);
    event(RESET_DONE);
    assertThat(next).isNotDone();
    assertThat(sent).containsExactly("030c00", "1a0c0102");
  }

  @Test
  void aSwallowedResetIsRepeated() {
    var reset = hci.send(Baseband.RESET);
    clock.advance(CommandQueue.RESET_RETRY);
    event(RESET_DONE);
    clock.advance(CommandQueue.DEADLINE);
    assertThat(sent).containsExactly("030c00", "030c00");
    assertThat(reset).isCompleted();
  }

  @Test
  void anUnansweredCommandFailsEverythingOnce() {
    var first = hci.send(Informational.READ_BD_ADDR);
    var second = hci.send(Informational.READ_BUFFER_SIZE);
    clock.advance(CommandQueue.DEADLINE.multipliedBy(3));
    assertThat(failures).containsExactly("the controller did not answer Read Bd Addr within 5 s");
    assertThat(List.of(first, second, hci.send(Baseband.RESET)))
        .allMatch(CompletableFuture::isCompletedExceptionally);
    assertThat(portClosed).isTrue();
  }

  @Test
  void aRefusalNamesTheCommandAndTheStatus() {
    var result = hci.send(LinkControl.disconnect(0x2A, Status.REMOTE_USER_TERMINATED));
    event("0f04 02 01 0604");
    assertThat(sent).containsExactly("0604032a0013");
    assertThatThrownBy(() -> Await.result(result))
        .hasMessage("the controller refused Disconnect: unknown connection (0x02)");
  }

  @Test
  void aShortAnswerFailsItsCommandAlone() {
    var address = hci.send(Informational.READ_BD_ADDR);
    var vendor = hci.send(HciCommand.vendor(0x4E, new byte[] {1}));
    event("0e05 01 0910 00 66");
    event("0e05 01 4efc 00 07");
    assertThatThrownBy(() -> Await.result(address)).hasMessageContaining("too short");
    assertThat(vendor.join()).containsExactly(7);
  }

  @Test
  void theQueueIsBounded() {
    IntStream.rangeClosed(0, CommandQueue.LIMIT).forEach(i -> hci.send(Informational.READ_BD_ADDR));
    assertThat(hci.send(Informational.READ_BD_ADDR)).isCompletedExceptionally();
  }

  @Test
  void malformedEventsAreCountedAndNeverThrown() {
    Random random = new Random(4);
    for (int i = 0; i < 20_000; i++) {
      byte[] parameters = new byte[random.nextInt(24)];
      random.nextBytes(parameters);
      int code = random.nextInt(0x40);
      if (code != 0x10) {
        event("%02x%02x".formatted(code, parameters.length) + Hex.of(parameters));
      }
    }
    assertThat(dropped).containsOnly("hci.malformed-event");
    assertThat(failures).isEmpty();
  }

  @Test
  void aHardwareErrorIsFatalUnlessAResetIsOnItsWay() {
    var reset = hci.send(Baseband.RESET);
    event("1001 01");
    event(RESET_DONE);
    assertThat(reset).isCompleted();
    event("1001 02");
    assertThat(failures).containsExactly("the controller reported hardware error 0x02");
  }

  @Test
  void afterARepeatedResetTheNextCommandWaitsForBothAnswers() {
    hci.send(Baseband.RESET);
    hci.send(Informational.READ_BD_ADDR);
    clock.advance(CommandQueue.RESET_RETRY);
    event(RESET_DONE);
    assertThat(sent).containsExactly("030c00", "030c00");
    event(RESET_DONE);
    assertThat(sent).endsWith("091000");
  }
}
