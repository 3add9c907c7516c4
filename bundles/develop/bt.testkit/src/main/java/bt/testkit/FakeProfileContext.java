package bt.testkit;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.adapter.Adapter;
import bt.api.adapter.Event;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.Guarded;
import bt.api.profile.Listening;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.profile.Services;
import bt.api.profile.Storage;
import bt.api.sdp.ServiceRecord;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One profile's scope in a {@link FakeStack}. Once stopped, it is inert. */
public final class FakeProfileContext implements ProfileContext {
  private final FakeStack stack;
  private final FakeFamily family;
  private final Set<CompletableFuture<?>> calls = new LinkedHashSet<>();
  private final Set<Registration> borrowed = new LinkedHashSet<>();
  private final Set<Registration> published = new HashSet<>();
  private final Set<Address> connected = new HashSet<>();
  private final Set<Address> refused = new HashSet<>();
  private @Nullable RunningProfile running;
  private boolean stopped;
  private boolean parked;
  private int openFutures;

  FakeProfileContext(FakeStack stack, FakeFamily family) {
    this.family = family;
    this.stack = stack;
  }

  /** What the profile's {@code start} returned. */
  public RunningProfile running() {
    return Objects.requireNonNull(running, "the profile has not started");
  }

  /** Stops the profile, and releases all that it borrowed. */
  public void stop() {
    stack.run(this::end);
  }

  /** What the profile last said through {@link #setConnected}. */
  public boolean isConnected(Address device) {
    return connected.contains(device);
  }

  @Override
  public Adapter adapter() {
    return stack.adapter();
  }

  @Override
  public Scheduler scheduler() {
    return new Scheduler() {
      @Override
      public long nanos() {
        return stack.clock().nanos();
      }

      @Override
      public Registration schedule(Duration delay, Runnable task) {
        return startTimer(delay, task);
      }
    };
  }

  @Override
  public void execute(Runnable task) {
    post(task);
  }

  /** Also settles, so that an application's request has gone out when this returns. */
  @Override
  public <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> request) {
    CompletableFuture<T> result = new CompletableFuture<>();
    calls.add(result);
    result.whenComplete((value, failure) -> calls.removeIf(CompletableFuture::isDone));
    if (stopped) {
      abandonCalls();
      return result;
    }
    post(
        () -> {
          CompletableFuture<T> work = request.get();
          work.whenComplete((value, failure) -> finish(result, value, failure));
          result.whenComplete(
              (value, failure) -> {
                if (result.isCancelled()) {
                  post(() -> work.cancel(false));
                }
              });
        });
    stack.settle();
    return result;
  }

  @Override
  public <T extends RunningProfile> T shared(Class<T> type, Function<ProfileContext, T> start) {
    return family.join(this, type, start);
  }

  @Override
  public <T> T keep(String key, T state) {
    family.keep(key, state, this);
    return state;
  }

  @Override
  public Listening listen(Endpoint wanted, Channel.Acceptor acceptor) {
    FakeLoans.Listener listener = new FakeLoans.Listener(this, family.place(wanted), acceptor);
    Registration place = family.occupy(listener.endpoint(), wanted);
    Registration loan =
        borrow(
            () -> {
              Registration claim = stack.loans().claim(listener);
              stack.peers().forEach(peer -> peer.offerFixed(listener));
              return () -> {
                claim.close();
                place.close();
              };
            });
    return new Listening() {
      @Override
      public int place() {
        return listener.endpoint().place();
      }

      @Override
      public void close() {
        loan.close();
        place.close();
      }
    };
  }

  @Override
  public CompletableFuture<Channel> connect(
      Address device, Endpoint endpoint, Channel.Acceptor acceptor) {
    FakePeer peer = stack.peer(device);
    FakeLoans.Listener caller =
        new FakeLoans.Listener(this, endpoint.at(endpoint.place()), acceptor);
    FakeConnect request = new FakeConnect(stack, peer, caller);
    if (!stopped) {
      family.whenAwake(() -> peer.asked(request));
    }
    return forward(request.result());
  }

  @Override
  public Registration holdLeLink(Address device) {
    return borrow(stack.peer(device)::holdLeLink);
  }

  @Override
  public <S> Guarded<S> guard(S service, String name) {
    return new FakeGuard<>(this, stack.callsTo(service), service, name);
  }

  @Override
  public Registration addRecord(ServiceRecord record) {
    return borrow(() -> FakeLoans.add(stack.loans().records, record));
  }

  @Override
  public CompletableFuture<List<ServiceRecord>> searchRecords(Address device, UUID uuid) {
    CompletableFuture<List<ServiceRecord>> result = new CompletableFuture<>();
    FakePeer peer = stack.peer(device);
    peer.searched(() -> result.completeAsync(() -> peer.recordsWith(uuid), this::post));
    return forward(result);
  }

  @Override
  public Registration addServiceClassBits(int bits) {
    return borrow(() -> FakeLoans.add(stack.loans().classBits, bits));
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    Registration registration = borrow(() -> stack.registry().add(type, service, 0));
    published.add(registration);
    return registration;
  }

  @Override
  public <T> Services<T> track(Class<T> type, Runnable changed) {
    Services<T> services = stack.registry().track(type, this::post, changed);
    if (stopped) {
      services.close();
    } else {
      borrowed.add(services);
    }
    return services;
  }

  @Override
  public Storage storage() {
    return stack.storage();
  }

  @Override
  public Storage storage(Address device) {
    return stack.peer(device).storage();
  }

  @Override
  public boolean hasQuirk(Address device, String quirk) {
    return stack.peer(device).hasQuirk(quirk);
  }

  /**
   * Makes {@link #refusal} give a reason for the device, as a policy would. Channels still open.
   */
  public void refuse(Address device) {
    refused.add(device);
  }

  @Override
  public Optional<BluetoothException> refusal(Address device) {
    return refused.contains(device)
        ? Optional.of(
            new BluetoothException(Reason.REFUSED, "the device's connection policy forbids it"))
        : Optional.empty();
  }

  @Override
  public void setConnected(Address device, boolean isConnected) {
    if (isConnected && !stopped) {
      connected.add(device);
    } else {
      connected.remove(device);
    }
    family.whenAwake(() -> stack.connectionChanged(device));
  }

  @Override
  public void emit(Event event) {
    if (!stopped) {
      family.whenAwake(() -> stack.emit(event));
    }
  }

  @Override
  public void count(String counter) {
    if (!stopped) {
      stack.count(counter);
    }
  }

  /** The controller is one that has no vendor's commands or events. */
  @Override
  public CompletableFuture<byte[]> vendorCommand(int commandField, byte[] parameters) {
    return forward(
        CompletableFuture.failedFuture(
            new BluetoothException(Reason.UNSUPPORTED, "Unknown HCI Command")));
  }

  @Override
  public Registration onVendorEvent(Consumer<byte[]> listener) {
    return () -> {};
  }

  void begin(Function<ProfileContext, ? extends RunningProfile> start) {
    running = start.apply(this);
  }

  void end() {
    if (stopped) {
      return;
    }
    running().stop();
    stopped = true;
    abandonCalls();
    giveBack();
    family.leave(this);
  }

  /** Cuts the profile off, but keeps all that it borrowed. */
  void park() {
    stopped = true;
    parked = true;
    abandonCalls();
  }

  private void abandonCalls() {
    for (CompletableFuture<?> call : List.copyOf(calls)) {
      call.completeExceptionally(
          new BluetoothException(Reason.NOT_READY, "the profile has stopped"));
    }
  }

  /** Whether a future that it gave, or an application's call, is still open. */
  boolean isWaiting() {
    return openFutures > 0 || !calls.isEmpty();
  }

  /** The same outcome, as a callback of the profile. */
  <T> CompletableFuture<T> forward(CompletableFuture<T> source) {
    CompletableFuture<T> result = new CompletableFuture<>();
    openFutures++;
    result.whenComplete((value, failure) -> openFutures--);
    source.whenComplete((value, failure) -> post(() -> finish(result, value, failure)));
    return result;
  }

  void inheritConnections(FakeProfileContext predecessor) {
    predecessor.connected.forEach(device -> setConnected(device, true));
  }

  void whenAwake(Runnable action) {
    family.whenAwake(action);
  }

  boolean isParked() {
    return parked;
  }

  void giveBackAllButServices() {
    List.copyOf(borrowed).stream()
        .filter(each -> !published.contains(each))
        .forEach(Registration::close);
  }

  void giveBack() {
    List.copyOf(borrowed).forEach(Registration::close);
    List.copyOf(connected).forEach(device -> setConnected(device, false));
  }

  boolean isStopped() {
    return stopped;
  }

  /** Queues a callback, which is dropped if the scope stops first. */
  void post(Runnable task) {
    family.whenAwake(
        () ->
            stack.post(
                () -> {
                  if (!stopped) {
                    task.run();
                  }
                }));
  }

  /** Takes something, unless the scope has stopped, and gives it back at most once. */
  Registration borrow(Supplier<Registration> take) {
    if (stopped) {
      return () -> {};
    }
    AtomicReference<Registration> taken = new AtomicReference<>(() -> {});
    Registration loan =
        new Registration() {
          @Override
          public void close() {
            if (borrowed.remove(this)) {
              Objects.requireNonNull(taken.get()).close();
            }
          }
        };
    borrowed.add(loan);
    family.whenAwake(
        () -> {
          if (borrowed.contains(loan)) {
            taken.set(take.get());
          }
        });
    return loan;
  }

  private Registration startTimer(Duration delay, Runnable task) {
    AtomicBoolean cancelled = new AtomicBoolean();
    Runnable fire =
        () -> {
          post(
              () -> {
                if (!cancelled.get()) {
                  task.run();
                }
              });
          stack.settle();
        };
    long due = stack.clock().nanos() + delay.toNanos();
    Registration timer =
        borrow(() -> stack.clock().schedule(Duration.ofNanos(due - stack.clock().nanos()), fire));
    return () -> {
      cancelled.set(true);
      timer.close();
    };
  }

  private static <T> void finish(
      CompletableFuture<T> result, T value, @Nullable Throwable failure) {
    if (failure == null) {
      result.complete(value);
    } else {
      result.completeExceptionally(BluetoothException.from(failure));
    }
  }
}
