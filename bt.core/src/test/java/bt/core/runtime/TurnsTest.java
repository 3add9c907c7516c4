package bt.core.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TurnsTest {
  @Test
  void aCancelledTurnLastsUntilItsOperationEnds() {
    Turns turns = new Turns(Runnable::run);
    CompletableFuture<Void> operation = new CompletableFuture<>();
    turns.take(() -> operation).cancel(false);
    var next = turns.take(Futures::done);
    assertThat(next).isNotDone();
    operation.complete(null);
    assertThat(next).isCompleted();
  }
}
