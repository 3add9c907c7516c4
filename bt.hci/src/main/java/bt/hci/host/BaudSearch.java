package bt.hci.host;

import bt.hci.transport.Uart;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Moves a UART from rate to rate while the first Reset goes unanswered. A chip starts at one rate,
 * but keeps the one that its driver gave it for as long as it has power.
 */
final class BaudSearch {
  static final Duration FIRST_WAIT = Duration.ofMillis(500);

  /** Enough for a chip that is ready; a round of all rates must fit the time for turning on. */
  private static final Duration BRIEF_WAIT = Duration.ofMillis(150);

  private record Attempt(int baud, Duration patience) {}

  private final Uart uart;
  private final List<Attempt> round = new ArrayList<>();
  private int attempts;
  private boolean doubted;
  private boolean confirming;

  private BaudSearch(Uart uart, List<Integer> rates) {
    this.uart = uart;
    round.add(new Attempt(rates.get(0), FIRST_WAIT));
    round.add(new Attempt(rates.get(1), BRIEF_WAIT.multipliedBy(2)));
    // For a controller that was still starting, or is slow to reset.
    round.add(new Attempt(rates.get(0), CommandQueue.RESET_RETRY));
    rates.stream().skip(2).forEach(rate -> round.add(new Attempt(rate, BRIEF_WAIT)));
  }

  /** Empty if there is but one rate to try. */
  static Optional<BaudSearch> on(Uart uart) {
    List<Integer> rates = uart.likelyBauds();
    return rates.size() > 1 ? Optional.of(new BaudSearch(uart, rates)) : Optional.empty();
  }

  /**
   * Whether an answer should be confirmed by one more Reset at this rate: it may have come at the
   * rate before, and waited for the thread. True at most once.
   */
  boolean doubt() {
    confirming = attempts > 1 && !doubted;
    doubted = true;
    return confirming;
  }

  /** Sets the rate for the next Reset, and tells how long to wait for its answer. */
  Duration next() {
    if (confirming) {
      confirming = false;
      return CommandQueue.RESET_RETRY;
    }
    Attempt attempt = round.get(attempts % round.size());
    if (attempts++ > 0) {
      // A rate that the port refuses leaves it at the one before.
      uart.setBaud(attempt.baud());
    }
    return attempt.patience();
  }
}
