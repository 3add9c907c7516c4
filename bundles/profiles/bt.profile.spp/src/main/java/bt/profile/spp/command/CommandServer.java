package bt.profile.spp.command;

import bt.api.BluetoothException;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The server of {@code bt spp listen}.
 *
 * @param given gets its channel, or why it has none
 */
public record CommandServer(
    UUID uuid,
    String name,
    OptionalInt channel,
    CompletableFuture<Integer> given,
    Consumer<SerialConnection> taker)
    implements SerialServer {
  @Override
  public void accepted(SerialConnection connection) {
    taker.accept(connection);
  }

  @Override
  public void listening(int number) {
    given.complete(number);
  }

  @Override
  public void notListening(BluetoothException cause) {
    given.completeExceptionally(cause);
  }
}
