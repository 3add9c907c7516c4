package bt.core.profile.scope;

import bt.api.Scheduler;
import bt.core.runtime.Callbacks;
import bt.core.runtime.EventLoop;
import bt.core.runtime.Gate;
import bt.core.runtime.StackThread;
import bt.core.runtime.Watchdog;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The thread of one family of profiles, and the ways between it and the stack's. That of a
 * successor begins dormant: nothing that it asks takes effect, and it gets no callback, until it is
 * woken.
 */
public final class ProfileThread {
  /** How long another bundle's code may keep the thread before the family gets a new one. */
  private static final Duration LONGEST_LOAN = Duration.ofMillis(100);

  /**
   * How long calls may take. Both are read on any thread.
   *
   * @param callback one of the profile's own
   * @param service one of another bundle's
   */
  public record Limits(Supplier<Duration> callback, Supplier<Duration> service) {}

  /** The family's. */
  public final String name;

  public final StackThread stack;
  public final ReceiveBudget budget = new ReceiveBudget();
  final Limits limits;

  /** The calls to other bundles' services, which the family's next version shares. */
  final Callbacks services;

  private final EventLoop loop;
  private final Gate toStack;
  private final Gate toThread;
  private final Watchdog hangs;
  private final Watchdog loans;
  private volatile Set<Scope> predecessors;
  private volatile boolean dormant;
  private volatile boolean ended;

  /** Belongs to the thread. */
  private Runnable afterTask = () -> {};

  /** Dormant if it has predecessors, even none that still holds anything. */
  public ProfileThread(
      String name,
      StackThread stack,
      Limits limits,
      Callbacks services,
      Optional<Set<Scope>> predecessors,
      Consumer<String> hung) {
    this.name = name;
    this.stack = stack;
    this.limits = limits;
    this.services = services;
    this.predecessors = predecessors.orElse(Set.of());
    this.dormant = predecessors.isPresent();
    this.loop = new EventLoop("bt-profile-" + name);
    this.toStack = new Gate(stack, dormant);
    this.toThread = new Gate(this::post, dormant);
    this.loans = new Watchdog(stack.realTime(), () -> LONGEST_LOAN, loop::replaceThread);
    this.hangs =
        new Watchdog(
            stack,
            limits.callback(),
            () ->
                hung.accept("it hung for more than " + limits.callback().get().toMillis() + " ms"));
  }

  /** Runs a task of the core's, dormant or not. Whoever posts bounds how many wait. */
  public void post(Runnable task) {
    loop.execute(
        () -> {
          hangs.begin();
          try {
            task.run();
            afterTask.run();
          } finally {
            hangs.end();
          }
        });
  }

  /** On the thread: runs the hook after this task and each later one. */
  public void afterEachTask(Runnable hook) {
    afterTask = hook;
  }

  public boolean isDormant() {
    return dormant;
  }

  public boolean succeeds(Scope scope) {
    return predecessors.contains(scope);
  }

  /**
   * On the stack thread: does at once all that it asked of the stack, then begins its callbacks.
   */
  public void wake() {
    toStack.open(Runnable::run);
    dormant = false;
    toThread.open(this::post);
  }

  /** They have given everything back. */
  public void forgetPredecessors() {
    predecessors = Set.of();
  }

  public void end() {
    ended = true;
    // A service that is being called is not the profile's to interrupt.
    if (loans.isBusy()) {
      loop.replaceThread();
    }
    loop.shutDownNow();
    hangs.close();
    loans.close();
    services.startAll();
  }

  /** The adapter's clock. The system's is awaited on this thread, which saves a wake-up. */
  Scheduler clock() {
    return stack.testClock().orElse(loop);
  }

  void whenAwake(Runnable task) {
    toThread.execute(task);
  }

  void toStack(Runnable task) {
    toStack.execute(task);
  }

  /** Like {@link #toStack}, for packets. The caller holds no lock. */
  void onStack(Runnable task) {
    if (dormant) {
      toStack(task);
    } else {
      stack.executeHere(task);
    }
  }

  /**
   * Runs another bundle's code between two callbacks. If that blocks, it keeps the thread, and no
   * callback is cut in two.
   */
  void lend(Runnable foreign) {
    loop.execute(
        () -> {
          loans.begin();
          try {
            foreign.run();
          } finally {
            loans.end();
          }
        });
    if (ended) {
      services.startAll();
    }
  }
}
