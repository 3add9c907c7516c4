package bt.console.command.discovery;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.command.Invocation;
import bt.api.le.ScanListener;
import bt.api.le.ScanReport;
import bt.console.command.CallbackQueue;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One scan on one radio or both. What it finds arrives through the queue. */
final class Search implements ScanListener, Registration {
  private final CallbackQueue queue;
  private final Consumer<ScanResult> listener;
  private final Set<Bearer> radios;
  private final long start = System.nanoTime();
  private Duration length = Duration.ZERO;
  private CompletableFuture<Void> inquiry = CompletableFuture.completedFuture(null);
  private Registration leScan = () -> {};
  private boolean inquiring;

  Search(Set<Bearer> radios, CallbackQueue queue, Consumer<ScanResult> listener) {
    this.radios = EnumSet.copyOf(radios);
    this.queue = queue;
    this.listener = listener;
  }

  void start(Invocation invocation, Adapter adapter, Duration time) {
    length = time;
    if (radios.contains(Bearer.CLASSIC)) {
      inquiring = true;
      inquiry =
          adapter.inquire(time, seen -> queue.post(() -> listener.accept(ScanResult.of(seen))));
      inquiry.whenComplete((done, failure) -> queue.post(() -> inquiryEnded(failure)));
    }
    if (radios.contains(Bearer.LE)) {
      leScan = invocation.publish(ScanListener.class, this);
    }
  }

  /** A Classic search goes on past its time, to ask for names. */
  boolean isOver() {
    return !inquiring
        && (!radios.contains(Bearer.LE) || System.nanoTime() - start >= length.toNanos());
  }

  @Override
  public void found(Adapter adapter, ScanReport report) {
    queue.offer(() -> listener.accept(ScanResult.of(adapter, report)));
  }

  @Override
  public void failed(Adapter adapter, BluetoothException cause) {
    queue.post(() -> giveUp(Bearer.LE, cause));
  }

  @Override
  public void close() {
    inquiry.cancel(false);
    leScan.close();
  }

  private void inquiryEnded(@Nullable Throwable failure) {
    inquiring = false;
    if (failure != null) {
      giveUp(Bearer.CLASSIC, BluetoothException.from(failure));
    }
  }

  /** A controller may lack one radio, as long as the other is wanted too. */
  private void giveUp(Bearer radio, BluetoothException cause) {
    radios.remove(radio);
    if (radios.isEmpty() || cause.reason() != Reason.UNSUPPORTED) {
      throw cause;
    }
  }
}
