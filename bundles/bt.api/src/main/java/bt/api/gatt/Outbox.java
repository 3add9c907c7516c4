package bt.api.gatt;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/**
 * The values that one {@link Characteristic} has for one adapter. Only the GATT profile needs it.
 * It lives with the application, so that nothing is lost while the profile is replaced.
 */
public final class Outbox {
  /** The most values that can wait. */
  public static final int LIMIT = 256;

  /**
   * One value.
   *
   * @param device who gets it, or empty for every subscriber
   * @param sent completed by whoever takes it
   */
  public record Update(Optional<Address> device, byte[] value, CompletableFuture<Void> sent) {}

  private final Queue<Update> updates = new ArrayDeque<>();
  private final Runnable detach;
  private boolean closed;
  private volatile boolean idle = true;

  Outbox(Runnable detach) {
    this.detach = detach;
  }

  /** Whether it is open and empty. It takes no lock, so that thousands can be looked through. */
  public boolean isIdle() {
    return idle;
  }

  /** The oldest value, which stays in place. */
  public synchronized Optional<Update> peek() {
    return Optional.ofNullable(updates.peek());
  }

  /** Takes the oldest value. */
  public synchronized Optional<Update> poll() {
    Update oldest = updates.poll();
    idle = !closed && updates.isEmpty();
    return Optional.ofNullable(oldest);
  }

  /** Takes no more values, and gives those that wait, for the caller to fail. */
  public synchronized List<Update> close() {
    if (!closed) {
      closed = true;
      idle = false;
      detach.run();
    }
    List<Update> waiting = List.copyOf(updates);
    updates.clear();
    return waiting;
  }

  void abandon() {
    BluetoothException cause =
        new BluetoothException(Reason.NOT_READY, "the characteristic is no longer served");
    close().forEach(update -> update.sent().completeExceptionally(cause));
  }

  CompletableFuture<Void> add(Optional<Address> device, byte[] value, Runnable wake) {
    Update update = new Update(device, value, new CompletableFuture<>());
    synchronized (this) {
      if (closed) {
        return completedFuture(null);
      }
      if (updates.size() >= LIMIT) {
        return failedFuture(
            new BluetoothException(Reason.BUSY, LIMIT + " values are waiting to be sent"));
      }
      updates.add(update);
      idle = false;
      if (updates.size() > 1) {
        return update.sent();
      }
    }
    wake.run();
    return update.sent();
  }
}
