package bt.deploy.swap;

import bt.api.BluetoothException;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Waits for requests to the core, each of which has a deadline of its own. */
final class Waiting {
  private Waiting() {}

  static Optional<String> failureOf(CompletableFuture<?> request) {
    try {
      request.join();
      return Optional.empty();
    } catch (CompletionException | CancellationException e) {
      return Optional.of(String.valueOf(BluetoothException.from(e).getMessage()));
    }
  }
}
