package bt.core.profile;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.core.runtime.Requests;
import bt.core.runtime.StackThread;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The ledger of what one profile has borrowed, and the ways between its thread and the stack's.
 * Closing it gives everything back, whatever state the profile is in. Safe on any thread.
 */
final class Scope {
  /** Of tasks that wait for either thread, and of things held. */
  static final int LIMIT = 4096;

  private static final Logger LOG = System.getLogger(Scope.class.getName());

  final String name;
  final Family family;

  /** The channels that it holds. */
  final Set<ScopedChannel> channels = ConcurrentHashMap.newKeySet();

  /** The devices that it says it is connected to. */
  final Map<Address, Registration> connections = new ConcurrentHashMap<>();

  /** Applications' requests to the profile. */
  final Requests calls;

  /** The profile's requests to the stack. */
  final Requests requests;

  private final StackThread stack;
  private final Consumer<String> failed;
  private final AtomicInteger ownTasks = new AtomicInteger();
  private final AtomicInteger stackTasks = new AtomicInteger();

  /** Each with whether giving it back runs other bundles' code. */
  private final Map<Registration, Boolean> held = new LinkedHashMap<>();

  private volatile List<ProfileOffer> lastRoles = List.of();
  private volatile boolean muted;
  private volatile boolean closed;
  private volatile boolean abandoned;
  private volatile boolean parked;

  /** The failure callback runs on the stack thread. */
  Scope(String name, Family family, Consumer<String> failed) {
    this.name = name;
    this.family = family;
    this.stack = family.stack();
    this.failed = failed;
    this.calls = new Requests(this::toProfile, stack.workers());
    this.requests = new Requests(this::toStackUncounted, this::toProfile);
  }

  /** Runs the profile's code on its thread, unless it has failed or stopped by then. */
  void toProfile(Runnable callback) {
    if (!muted) {
      family.toThread.execute(() -> run(callback));
    }
  }

  /** On the profile's thread: runs its code, and fails it if that throws. */
  void run(Runnable callback) {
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
  boolean deliver(byte[] packet, Runnable callback) {
    if (!family.budget.reserve(packet)) {
      return false;
    }
    family.toThread.execute(
        () -> {
          family.budget.release(packet);
          run(callback);
        });
    return true;
  }

  /** A task that the profile gives itself. */
  void execute(Runnable task) {
    counted(ownTasks, this::toProfile, task);
  }

  void toStack(Runnable task) {
    counted(stackTasks, this::toStackUncounted, task);
  }

  /** For tasks that have a bound of their own. */
  void toStackUncounted(Runnable task) {
    if (!closed && !parked) {
      family.toStack.execute(task);
    }
  }

  /** Takes something on the stack thread, and gives it back there. */
  Registration borrow(Supplier<Registration> take) {
    AtomicReference<Registration> taken = new AtomicReference<>(() -> {});
    toStack(
        () -> {
          // Another thread may have closed the scope, and posted the return, ahead of this.
          if (!abandoned) {
            taken.set(take.get());
          }
        });
    return hold(() -> family.toStack.execute(() -> Objects.requireNonNull(taken.get()).close()));
  }

  /** Holds something that any thread can give back without blocking. */
  Registration hold(Registration resource) {
    return add(resource, false);
  }

  /** Holds something whose return runs other bundles' code. */
  Registration holdForeign(Registration resource) {
    return add(resource, true);
  }

  /** Why none of the profiles that it serves may connect to the device. */
  Optional<BluetoothException> refusal(Address device) {
    List<Optional<BluetoothException>> refusals =
        roles().stream().map(offer -> family.lender.admission().refusal(offer, device)).toList();
    return refusals.isEmpty() || refusals.contains(Optional.<BluetoothException>empty())
        ? Optional.empty()
        : refusals.get(0);
  }

  /** Whether policy, and not just a limit, keeps all of them from the device. */
  boolean isForbidden(Address device) {
    return !roles().isEmpty()
        && roles().stream().allMatch(offer -> family.lender.admission().forbids(offer, device));
  }

  /** A parked scope's family has no members any more, and its ports must refuse as before. */
  private List<ProfileOffer> roles() {
    return parked ? lastRoles : family.rolesOf(this).stream().map(run -> run.offer).toList();
  }

  /** Whether the profile can do nothing more through it. */
  boolean isClosed() {
    return closed || parked;
  }

  boolean isMuted() {
    return muted;
  }

  boolean isDormant() {
    return family.isDormant();
  }

  /** Cuts the profile off, but keeps all that it borrowed, for a successor. */
  void park() {
    lastRoles = roles();
    muted = true;
    parked = true;
    calls.close(
        new BluetoothException(
            Reason.NOT_READY, "the profile " + name + " is being updated; try again"));
  }

  /** Ends the callbacks. The profile can still send, so that it can take its leave. */
  void mute() {
    muted = true;
  }

  /** On the profile's thread, after its last call. */
  void close() {
    close(Runnable::run);
  }

  /** On the stack thread, when the profile's thread is of no more use. */
  void abandon() {
    abandoned = true;
    close(stack.workers());
  }

  private void close(Executor foreign) {
    muted = true;
    closed = true;
    calls.close(new BluetoothException(Reason.NOT_READY, "the profile " + name + " has stopped"));
    takeAll(false).forEach(Registration::close);
    foreign.execute(() -> takeAll(true).forEach(this::closeForeign));
  }

  private void closeForeign(Registration resource) {
    try {
      resource.close();
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "cannot release a service of profile " + name, e);
    }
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
