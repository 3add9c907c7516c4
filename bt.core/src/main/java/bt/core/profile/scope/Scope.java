package bt.core.profile.scope;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.core.runtime.Counters;
import bt.core.runtime.Futures;
import bt.core.runtime.Requests;
import bt.core.runtime.StackThread;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The ledger of what one profile has borrowed, and the ways between its thread and the stack's.
 * Closing it gives everything back, whatever state the profile is in. Safe on any thread.
 */
public final class Scope {
  /** Of tasks that wait for either thread, and of things held. */
  static final int LIMIT = 4096;

  private static final Logger LOG = System.getLogger(Scope.class.getName());

  public final String name;
  public final ProfileThread thread;

  /** Applications' requests to the profile. */
  private final Requests calls;

  /** The profile's requests to the stack. */
  private final Requests requests;

  private final StackThread stack;
  private final Admission admission;
  private final Counters counters;
  private final Consumer<String> failed;
  private final AtomicInteger awaited = new AtomicInteger();
  private final AtomicInteger ownTasks = new AtomicInteger();
  private final AtomicInteger stackTasks = new AtomicInteger();

  /** Each with whether giving it back runs other bundles' code. */
  private final Map<Registration, Boolean> held = new LinkedHashMap<>();

  private volatile Supplier<List<String>> profiles;
  private volatile boolean muted;
  private volatile boolean closed;
  private volatile boolean abandoned;
  private volatile boolean parked;

  /**
   * Opens a scope on a family's thread.
   *
   * @param profiles those that it serves, whose policies it obeys
   * @param failed runs on the stack thread
   */
  public Scope(
      String name,
      ProfileThread thread,
      Admission admission,
      Counters counters,
      Supplier<List<String>> profiles,
      Consumer<String> failed) {
    this.name = name;
    this.thread = thread;
    this.stack = thread.stack;
    this.admission = admission;
    this.counters = counters;
    this.profiles = profiles;
    this.failed = failed;
    this.calls = new Requests(this::toProfile, stack.workers());
    this.requests = new Requests(this::toStackUncounted, Runnable::run);
  }

  /** Runs a request to the profile on its thread. The result completes on a worker. */
  public <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> request) {
    return calls.submit(request);
  }

  /** Runs a request of the profile's on the stack thread. The result completes on the profile's. */
  public <T> CompletableFuture<T> request(Supplier<CompletableFuture<T>> request) {
    return awaiting(requests.submit(request));
  }

  /** The same outcome, on the profile's thread. Cancelling passes back. */
  <T> CompletableFuture<T> awaiting(CompletableFuture<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    awaited.incrementAndGet();
    result.whenComplete(
        (value, failure) -> {
          awaited.decrementAndGet();
          if (result.isCancelled()) {
            work.cancel(false);
          }
        });
    return Futures.forward(work, result, this::toProfile);
  }

  /** Whether no request to or from the profile is open, and no task of its own waits. */
  public boolean isIdle() {
    return awaited.get() == 0 && ownTasks.get() == 0 && calls.isIdle();
  }

  public void count(String counter) {
    counters.add(name + "." + counter);
  }

  /** Runs the profile's code on its thread, unless it has failed or stopped by then. */
  public void toProfile(Runnable callback) {
    if (!muted) {
      thread.whenAwake(() -> run(callback));
    }
  }

  /** On the profile's thread: runs its code, and fails it if that throws. */
  public void run(Runnable callback) {
    if (muted) {
      return;
    }
    try {
      callback.run();
    } catch (RuntimeException | Error e) {
      LOG.log(Level.DEBUG, "profile " + name + " threw", e);
      fail(e instanceof BluetoothException ? String.valueOf(e.getMessage()) : "it threw " + e);
    }
  }

  /** Hands received data to the profile, unless too much is waiting for its thread. */
  public boolean deliver(byte[] packet, Runnable callback) {
    if (!thread.budget.reserve(packet)) {
      return false;
    }
    thread.whenAwake(
        () -> {
          thread.budget.release(packet);
          run(callback);
        });
    return true;
  }

  /** A task that the profile gives itself. */
  public void execute(Runnable task) {
    counted(ownTasks, this::toProfile, task);
  }

  public void toStack(Runnable task) {
    counted(stackTasks, this::toStackUncounted, task);
  }

  /** For packets, which have a bound of their own. The task may run before this returns. */
  public void onStack(Runnable task) {
    if (!isClosed()) {
      thread.onStack(task);
    }
  }

  private void toStackUncounted(Runnable task) {
    if (!isClosed()) {
      thread.toStack(task);
    }
  }

  /** Takes something on the stack thread, and gives it back there. */
  public Registration borrow(Supplier<Registration> take) {
    AtomicReference<Registration> taken = new AtomicReference<>(() -> {});
    toStack(
        () -> {
          // Another thread may have closed the scope, and posted the return, ahead of this.
          if (!abandoned) {
            taken.set(take.get());
          }
        });
    return hold(() -> thread.toStack(() -> Objects.requireNonNull(taken.get()).close()));
  }

  /** Holds something that any thread can give back without blocking. */
  public Registration hold(Registration resource) {
    return add(resource, false);
  }

  /** Holds something whose return runs other bundles' code. */
  public Registration holdForeign(Registration resource) {
    return add(() -> runForeign("a bundle that hears of a service's end", resource::close), true);
  }

  /** Runs other bundles' code on a worker, and waits for it unless it blocks. */
  public void runForeign(String who, Runnable step) {
    new Guard<>(this, step, who).runAndWait(step);
  }

  /** What it holds of a kind. */
  public synchronized <T> List<T> held(Class<T> kind) {
    return held.keySet().stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** Why none of the profiles that it serves may connect to the device. */
  public Optional<BluetoothException> refusal(Address device) {
    return admission.refusal(profiles.get(), device);
  }

  /** Whether policy, and not just a limit, keeps all of them from the device. */
  public boolean isForbidden(Address device) {
    return admission.forbids(profiles.get(), device);
  }

  /** What those hear who still have to do with it once it has closed. */
  public BluetoothException stopped() {
    return new BluetoothException(Reason.NOT_READY, "the profile " + name + " has stopped");
  }

  /** Whether the profile can do nothing more through it. */
  public boolean isClosed() {
    return closed || parked;
  }

  /** Not yet while it is parked, so a version that retires can still tell applications. */
  boolean isGivenBack() {
    return closed;
  }

  public boolean isMuted() {
    return muted;
  }

  /** Cuts the profile off, but keeps all that it borrowed, for a successor. */
  public void park() {
    // Its family is about to lose its members, and its ports must refuse as before.
    List<String> last = profiles.get();
    profiles = () -> last;
    muted = true;
    parked = true;
    calls.close(
        new BluetoothException(
            Reason.NOT_READY, "the profile " + name + " is being updated; try again"));
  }

  /** Ends the callbacks. The profile can still send, so that it can take its leave. */
  public void mute() {
    muted = true;
  }

  /** On the profile's thread, after its last call. */
  public void close() {
    close(Runnable::run);
  }

  /** On the stack thread, when the profile's thread is of no more use. */
  public void abandon() {
    abandoned = true;
    close(stack.workers());
  }

  private void close(Executor foreign) {
    muted = true;
    closed = true;
    calls.close(stopped());
    takeAll(false).forEach(Registration::close);
    foreign.execute(() -> takeAll(true).forEach(Registration::close));
  }

  private synchronized List<Registration> takeAll(boolean foreign) {
    List<Registration> taken =
        held.entrySet().stream()
            .filter(entry -> entry.getValue() == foreign)
            .map(Map.Entry::getKey)
            .toList();
    taken.forEach(held::remove);
    return taken;
  }

  private Registration add(Registration resource, boolean foreign) {
    if (!enter(resource, foreign)) {
      resource.close();
    }
    return () -> {
      if (strike(resource)) {
        resource.close();
      }
    };
  }

  private synchronized boolean enter(Registration resource, boolean foreign) {
    if (held.size() >= LIMIT) {
      fail("it flooded: it holds " + LIMIT + " timers and other resources");
      return false;
    }
    return !closed && held.put(resource, foreign) == null;
  }

  private synchronized boolean strike(Registration resource) {
    return held.remove(resource) != null;
  }

  private void counted(AtomicInteger waiting, Executor target, Runnable task) {
    if (waiting.get() >= LIMIT) {
      fail("it flooded: " + LIMIT + " of its tasks were waiting");
      return;
    }
    waiting.incrementAndGet();
    target.execute(
        () -> {
          waiting.decrementAndGet();
          task.run();
        });
  }

  private void fail(String reason) {
    if (!muted) {
      muted = true;
      stack.execute(() -> failed.accept(reason));
    }
  }
}
