package bt.testkit;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.SecurityLevel;
import bt.api.adapter.Adapter;
import bt.api.adapter.Event;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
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
  private static final int MIN_MTU = 48;
  private static final int MAX_MTU = 65_535;

  private final FakeStack stack;
  private final FakeFamily family;
  private final Set<Registration> calls = new LinkedHashSet<>();
  private final Set<Registration> borrowed = new LinkedHashSet<>();
  private final Set<Registration> published = new HashSet<>();
  private final Set<Address> connected = new HashSet<>();
  private final Set<Address> refused = new HashSet<>();
  private @Nullable RunningProfile running;
  private boolean stopped;
  private boolean parked;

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
    Runnable abandon =
        () ->
            result.completeExceptionally(
                new BluetoothException(
                    BluetoothException.Reason.NOT_READY, "the profile has stopped"));
    if (stopped) {
      abandon.run();
      return result;
    }
    Registration waiting = borrow(() -> abandon::run);
    calls.add(waiting);
    result.whenComplete(
        (value, failure) -> {
          calls.remove(waiting);
          waiting.close();
        });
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
  public Registration listen(int psm, int mtu, Channel.Acceptor acceptor) {
    return listen(psm, new FakeLoans.Listener(this, checkMtu(mtu), acceptor));
  }

  @Override
  public Registration listenReliable(int psm, int mtu, Channel.Acceptor acceptor) {
    return listen(psm, new FakeLoans.Listener(this, checkMtu(mtu), true, acceptor));
  }

  private Registration listen(int psm, FakeLoans.Listener listener) {
    return borrow(() -> FakeLoans.claim(stack.loans().listeners, psm, listener));
  }

  @Override
  public CompletableFuture<Channel> connect(
      Address device, int psm, int mtu, Channel.Acceptor acceptor) {
    return connect(device, psm, new FakeLoans.Listener(this, checkMtu(mtu), acceptor));
  }

  @Override
  public CompletableFuture<Channel> connectReliable(
      Address device, int psm, int mtu, Channel.Acceptor acceptor) {
    return connect(device, psm, new FakeLoans.Listener(this, checkMtu(mtu), true, acceptor));
  }

  private CompletableFuture<Channel> connect(Address device, int psm, FakeLoans.Listener caller) {
    FakePeer peer = stack.peer(device);
    FakeConnect request = new FakeConnect(stack, peer, psm, caller);
    if (!stopped) {
      family.whenAwake(() -> peer.asked(request));
    }
    return request.result();
  }

  @Override
  public Registration listenFixed(int channelId, Channel.Acceptor acceptor) {
    FakeLoans.Listener listener = new FakeLoans.Listener(this, MAX_MTU, acceptor);
    return borrow(
        () -> {
          Registration claim = FakeLoans.claim(stack.loans().fixedListeners, channelId, listener);
          stack.peers().forEach(peer -> peer.offerFixed(channelId, listener));
          return claim;
        });
  }

  @Override
  public Registration holdLeLink(Address device) {
    return borrow(stack.peer(device)::holdLeLink);
  }

  /** LE PSMs share the table of Classic ones here. */
  @Override
  public Registration listenLe(int psm, int mtu, SecurityLevel level, Channel.Acceptor acceptor) {
    return listen(psm, mtu, acceptor);
  }

  @Override
  public CompletableFuture<Channel> connectLe(
      Address device, int psm, int mtu, SecurityLevel level, Channel.Acceptor acceptor) {
    return connect(device, psm, mtu, acceptor);
  }

  @Override
  public Registration addRecord(ServiceRecord record) {
    return borrow(() -> FakeLoans.add(stack.loans().records, record));
  }

  @Override
  public CompletableFuture<List<ServiceRecord>> searchRecords(Address device, UUID uuid) {
    CompletableFuture<List<ServiceRecord>> result = new CompletableFuture<>();
    FakePeer peer = stack.peer(device);
    peer.searched(() -> post(() -> answer(result, () -> peer.recordsWith(uuid))));
    return result;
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
            new BluetoothException(
                BluetoothException.Reason.REFUSED, "the device's connection policy forbids it"))
        : Optional.empty();
  }

  @Override
  public void setConnected(Address device, boolean isConnected) {
    if (isConnected && !stopped) {
      connected.add(device);
    } else {
      connected.remove(device);
    }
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

  @Override
  public CompletableFuture<byte[]> vendorCommand(int commandField, byte[] parameters) {
    byte[] command = ByteWriter.littleEndian().u16(commandField).bytes(parameters).toArray();
    CompletableFuture<byte[]> result = new CompletableFuture<>();
    post(() -> answer(result, () -> stack.vendorCommand(command)));
    return result;
  }

  @Override
  public Registration onVendorEvent(Consumer<byte[]> listener) {
    Consumer<byte[]> queued = parameters -> post(() -> listener.accept(parameters));
    return borrow(() -> FakeLoans.add(stack.loans().vendorListeners, queued));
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
    giveBack();
    family.leave(this);
  }

  /** Cuts the profile off, but keeps all that it borrowed. */
  void park() {
    stopped = true;
    parked = true;
    List.copyOf(calls).forEach(Registration::close);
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
    connected.clear();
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

  private static <T> void answer(CompletableFuture<T> result, Supplier<T> source) {
    try {
      result.complete(source.get());
    } catch (BluetoothException e) {
      result.completeExceptionally(e);
    }
  }

  private static <T> void finish(
      CompletableFuture<T> result, T value, @Nullable Throwable failure) {
    if (failure == null) {
      result.complete(value);
    } else {
      result.completeExceptionally(BluetoothException.from(failure));
    }
  }

  private static int checkMtu(int mtu) {
    if (mtu < MIN_MTU || mtu > MAX_MTU) {
      throw new IllegalArgumentException("an MTU of " + mtu + " is not from 48 to 65,535");
    }
    return mtu;
  }
}
