package bt.hci.host;

import static org.assertj.core.api.Assertions.assertThat;

import bt.hci.packet.Baseband;
import bt.hci.transport.Uart;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class BaudSearchTest extends HostBench implements Uart {
  private static final List<Integer> RATES = List.of(3_000_000, 115_200, 921_600, 1_000_000);

  private final List<Integer> tried = new ArrayList<>();

  @Test
  void anUnansweredResetGoesOutAtEachRateInTurn() {
    hci.send(Baseband.RESET);
    clock.advance(Duration.ofMillis(2100));

    assertThat(tried).containsExactly(115_200, 3_000_000, 921_600, 1_000_000, 3_000_000);
    assertThat(sent).hasSize(6).containsOnly("030c00");
  }

  @Test
  void theRateStaysOnceTheControllerHasAnswered() {
    var reset = hci.send(Baseband.RESET);
    clock.advance(BaudSearch.FIRST_WAIT);
    event("0e04 01 030c 00");
    clock.advance(CommandQueue.RESET_ECHO);
    assertThat(reset).isNotDone();
    event("0e04 01 030c 00");
    assertThat(reset).isCompleted();

    hci.send(Baseband.RESET);
    clock.advance(CommandQueue.RESET_RETRY.multipliedBy(3));
    assertThat(tried).containsExactly(115_200);
  }

  @Test
  void anAnswerThatWaitedWhileTheRateMovedOnDoesNotEndTheSearch() {
    var reset = hci.send(Baseband.RESET);
    clock.advance(BaudSearch.FIRST_WAIT);
    event("0e04 01 030c 00");
    clock.advance(CommandQueue.RESET_ECHO.plus(CommandQueue.RESET_RETRY));
    event("0e04 01 030c 00");
    clock.advance(CommandQueue.RESET_ECHO);

    assertThat(reset).isCompleted();
    assertThat(baud()).isEqualTo(3_000_000);
  }

  @Override
  public Optional<Uart> uart() {
    return Optional.of(this);
  }

  @Override
  public int baud() {
    return tried.isEmpty() ? RATES.get(0) : tried.get(tried.size() - 1);
  }

  @Override
  public int wantedBaud() {
    return RATES.get(0);
  }

  @Override
  public List<Integer> likelyBauds() {
    return RATES;
  }

  @Override
  public CompletableFuture<Void> setBaud(int baud) {
    tried.add(baud);
    return CompletableFuture.completedFuture(null);
  }
}
