package bt.demo;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Runs what other threads report on the demo's own thread, while that waits for its next step. */
final class Stage {
  private static final Duration STEP_LIMIT = Duration.ofSeconds(20);
  private static final long RECHECK_MILLIS = 20;
  private static final int MAX_REPORTS = 4096;

  /** Something that happened on another thread. */
  interface Report {
    void handle() throws IOException;
  }

  private final BlockingQueue<Report> reports = new ArrayBlockingQueue<>(MAX_REPORTS);
  private final Consumer<String> out;
  private final long start = System.nanoTime();
  private volatile boolean overflowed;

  Stage(Consumer<String> out) {
    this.out = out;
  }

  /** Safe on any thread, and never blocks. */
  void post(Report report) {
    if (!reports.offer(report)) {
      overflowed = true;
    }
  }

  void say(String who, String what) {
    out.accept(
        String.format(
            Locale.ROOT, "%4.1f s  %-5s  %s", (System.nanoTime() - start) / 1e9, who, what));
  }

  /** Handles reports until the step has happened, and fails if it does not. */
  void until(String step, BooleanSupplier happened) throws IOException, InterruptedException {
    until(step, STEP_LIMIT, happened);
  }

  void until(String step, Duration limit, BooleanSupplier happened)
      throws IOException, InterruptedException {
    long end = System.nanoTime() + limit.toNanos();
    while (!reports.isEmpty() || !happened.getAsBoolean()) {
      if (overflowed) {
        throw new BluetoothException(Reason.BUSY, "the demo fell behind the car's audio");
      }
      if (System.nanoTime() - end > 0) {
        throw new BluetoothException(
            Reason.TIMEOUT, "the demo waited " + limit.toSeconds() + " s in vain until " + step);
      }
      Report report = reports.poll(RECHECK_MILLIS, TimeUnit.MILLISECONDS);
      if (report != null) {
        report.handle();
      }
    }
  }

  /** Handles reports until the request has succeeded, and throws its failure. */
  <T> T await(String step, CompletableFuture<T> request) throws IOException, InterruptedException {
    until(step, request::isDone);
    return resultOf(request);
  }

  /** Makes a failure of the task end whichever step is then being waited for. */
  void dependOn(CompletableFuture<?> task) {
    task.whenComplete((result, failure) -> post(() -> resultOf(task)));
  }

  /** Handles reports for a while. */
  void linger(Duration time) throws IOException, InterruptedException {
    long end = System.nanoTime() + time.toNanos();
    until("a moment has passed", () -> System.nanoTime() - end > 0);
  }

  private static <T> T resultOf(CompletableFuture<T> done) {
    try {
      return done.join();
    } catch (CompletionException e) {
      throw BluetoothException.from(e);
    }
  }
}
