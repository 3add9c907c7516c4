package bt.console.command;

import bt.api.command.Invocation;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** Brings the stack's callbacks to a command's own thread, where printing may block. */
public final class CallbackQueue {
  private static final int BACKLOG = 4096;

  private final BlockingQueue<Runnable> tasks = new ArrayBlockingQueue<>(BACKLOG);
  private final BlockingQueue<Runnable> overflow = new LinkedBlockingQueue<>();
  private final AtomicLong lost = new AtomicLong();
  private final Invocation invocation;

  public CallbackQueue(Invocation invocation) {
    this.invocation = invocation;
  }

  /** For what a peer can send without end: it is counted and dropped if too much waits. */
  public void offer(Runnable task) {
    if (!tasks.offer(task)) {
      lost.incrementAndGet();
    }
  }

  /** For rare news that must arrive. */
  public void post(Runnable task) {
    if (!tasks.offer(task)) {
      overflow.add(task);
    }
  }

  /** Runs tasks until the condition holds or the time has passed. */
  public void run(Duration limit, BooleanSupplier done) throws InterruptedException {
    long start = System.nanoTime();
    while (!done.getAsBoolean()) {
      long left = limit.toNanos() - (System.nanoTime() - start);
      if (left <= 0) {
        return;
      }
      Runnable task =
          overflow.isEmpty() ? tasks.poll(left, TimeUnit.NANOSECONDS) : overflow.remove();
      if (task != null) {
        task.run();
      }
      if (tasks.size() < BACKLOG / 2) {
        reportLoss();
      }
    }
  }

  public void reportLoss() {
    long count = lost.getAndSet(0);
    if (count > 0) {
      invocation.note("bt: the output was read too slowly; lines left out: " + count);
    }
  }
}
