package bt.core.runtime;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.Threads;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks, and timers on the system's clock, in order and one at a time. What a task throws is
 * logged as a fault of the core. Callers bound the queue. Safe on any thread.
 */
public final class EventLoop implements Executor, Scheduler {
  private static final Logger LOG = System.getLogger(EventLoop.class.getName());
  private static final long LONGEST_DELAY = Long.MAX_VALUE / 4;
  private static final long FOR_EVER = Long.MAX_VALUE;

  private final String name;
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private final TreeSet<Timer> timers = new TreeSet<>();
  private long timersMade;
  private Thread thread;

  /** The thread that is running a task: the loop's own, or a caller of {@link #executeHere}. */
  private @Nullable Thread runner;

  /** Whether the loop's thread has found a caller in its way. */
  private boolean heldUp;

  private boolean ended;

  public EventLoop(String name) {
    this.name = name;
    synchronized (this) {
      this.thread = Threads.start(name, this::loop);
    }
  }

  @Override
  public synchronized void execute(Runnable task) {
    if (!ended) {
      tasks.add(task);
      if (runner == null) {
        LockSupport.unpark(thread);
      }
    }
  }

  /**
   * Like {@link #execute}, but if the loop is idle the caller runs the task, which saves waking a
   * thread. The caller must hold no lock that the task could want.
   */
  public void executeHere(Runnable task) {
    synchronized (this) {
      if (ended || runner != null || !tasks.isEmpty()) {
        execute(task);
        return;
      }
      runner = Thread.currentThread();
    }
    // An interrupt that is meant for the caller would close a channel that the task writes to.
    boolean interrupted = Thread.interrupted();
    try {
      run(task);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      synchronized (this) {
        runner = null;
        if (heldUp || !tasks.isEmpty()) {
          LockSupport.unpark(thread);
        }
      }
    }
  }

  @Override
  public long nanos() {
    return System.nanoTime();
  }

  @Override
  public synchronized Registration schedule(Duration delay, Runnable task) {
    long wait = Math.min(TimeUnit.NANOSECONDS.convert(delay), LONGEST_DELAY);
    Timer timer = new Timer(nanos() + Math.max(0, wait), timersMade++, task);
    if (!ended && timers.add(timer) && timers.first().equals(timer) && !thread.equals(runner)) {
      LockSupport.unpark(thread);
    }
    return timer;
  }

  /** Leaves the thread to the task that it is running, and carries on with another. */
  public synchronized void replaceThread() {
    if (!ended && thread.equals(runner)) {
      runner = null;
      thread = Threads.start(name, this::loop);
    }
  }

  /** Lets the tasks that wait finish, and takes no more. */
  public synchronized void shutDown() {
    ended = true;
    timers.clear();
    LockSupport.unpark(thread);
  }

  /** Drops what waits and interrupts what runs. Java cannot do more about a thread that spins. */
  public synchronized void shutDownNow() {
    tasks.clear();
    shutDown();
    thread.interrupt();
  }

  private void loop() {
    Thread self = Thread.currentThread();
    while (true) {
      Runnable task;
      long wait;
      synchronized (this) {
        if (!self.equals(thread) || (ended && tasks.isEmpty())) {
          return;
        }
        heldUp = runner != null && !self.equals(runner);
        wait = heldUp ? FOR_EVER : queueDueTimers();
        task = heldUp ? null : tasks.poll();
        if (!heldUp) {
          runner = task == null ? null : self;
        }
        // One task's interrupt must not reach the next, nor keep the thread from resting.
        Thread.interrupted();
      }
      if (task != null) {
        run(task);
      } else if (wait == FOR_EVER) {
        LockSupport.park(this);
      } else {
        LockSupport.parkNanos(this, wait);
      }
    }
  }

  /** Gives the time until the next. */
  private long queueDueTimers() {
    while (!timers.isEmpty()) {
      long left = timers.first().due - nanos();
      if (left > 0) {
        return left;
      }
      tasks.add(timers.pollFirst());
    }
    return FOR_EVER;
  }

  private void run(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      LOG.log(Level.ERROR, "internal error on the thread " + name, e);
    }
  }

  private final class Timer implements Runnable, Registration, Comparable<Timer> {
    final long due;
    private final long order;
    private final Runnable task;
    private volatile boolean cancelled;

    Timer(long due, long order, Runnable task) {
      this.due = due;
      this.order = order;
      this.task = task;
    }

    @Override
    public void run() {
      if (!cancelled) {
        task.run();
      }
    }

    @Override
    public void close() {
      cancelled = true;
      synchronized (EventLoop.this) {
        timers.remove(this);
      }
    }

    @Override
    public int compareTo(Timer other) {
      return due == other.due ? Long.compare(order, other.order) : Long.signum(due - other.due);
    }
  }
}
