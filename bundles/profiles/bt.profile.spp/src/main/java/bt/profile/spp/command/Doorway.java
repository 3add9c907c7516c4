package bt.profile.spp.command;

import bt.api.BluetoothException;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;

/** A server whose connections wait for the command's thread. */
final class Doorway implements SerialServer, AutoCloseable {
  /** Its channel, or why it has none. */
  final CompletableFuture<Integer> listening = new CompletableFuture<>();

  private final UUID uuid;
  private final String name;
  private final OptionalInt channel;
  private final BlockingQueue<SerialConnection> waiting = new ArrayBlockingQueue<>(64);
  private boolean closed;

  Doorway(UUID uuid, String name, OptionalInt channel) {
    this.uuid = uuid;
    this.name = name;
    this.channel = channel;
  }

  SerialConnection next() throws InterruptedException {
    return waiting.take();
  }

  @Override
  public UUID uuid() {
    return uuid;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public OptionalInt channel() {
    return channel;
  }

  @Override
  public synchronized void accepted(SerialConnection connection) {
    if (closed || !waiting.offer(connection)) {
      connection.close();
    }
  }

  @Override
  public void listening(int given) {
    listening.complete(given);
  }

  @Override
  public void notListening(BluetoothException cause) {
    listening.completeExceptionally(cause);
  }

  /** Turns away those that wait, and any that still come. */
  @Override
  public synchronized void close() {
    closed = true;
    waiting.forEach(SerialConnection::close);
  }
}
