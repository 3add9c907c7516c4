package bt.core.adapter;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.Sighting;
import bt.api.le.LeLinks;
import bt.api.profile.Profile;
import bt.api.profile.ProfileSwaps;
import bt.core.device.RemoteDevice;
import bt.core.profile.ProfileOffer;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import bt.core.runtime.Futures;
import bt.core.runtime.Requests;
import bt.core.runtime.StackThread;
import bt.core.runtime.Threads;
import bt.core.runtime.Whiteboard;
import bt.hci.chip.ChipDriver;
import bt.hci.transport.Transport;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** The adapter that applications call, from any thread. Each call is handed to the stack thread. */
public final class ManagedAdapter implements Adapter {
  private static final Logger LOG = System.getLogger(ManagedAdapter.class.getName());

  /** In real time, as these waits hold a thread of the framework's whatever the clock. */
  private static final Duration UNLOAD_LIMIT = Duration.ofSeconds(10);

  private static final String REMOVED = "the adapter has been removed";

  private final String id;
  private final StackThread thread;
  private final Requests requests;
  private final ExecutorService disk;
  private final Surroundings around;
  private final Lifecycle lifecycle;
  private final List<Registration> trackers = new ArrayList<>();
  private final Whiteboard.Tracked<Profile> offered;
  private volatile AdapterConfig config;
  private volatile boolean started;
  private volatile boolean removed;

  public ManagedAdapter(String id, AdapterConfig config, Scheduler clock, Whiteboard whiteboard) {
    this.id = id;
    this.config = config;
    thread = new StackThread(id, clock);
    requests = new Requests(thread, thread.workers());
    disk = Threads.serial("bt-store-" + id);
    Counters counters = new Counters();
    Callbacks callbacks = new Callbacks(thread.workers(), counters);
    var listeners = whiteboard.track(AdapterListener.class, () -> {});
    var agents = whiteboard.track(PairingAgent.class, () -> {});
    var chipDrivers = whiteboard.track(ChipDriver.class, () -> {});
    var transports = whiteboard.track(Transport.class, this::transportsChanged);
    around =
        new Surroundings(
            this,
            thread,
            whiteboard,
            () -> this.config,
            transports,
            chipDrivers,
            agents,
            new LeWishes(this::leWishesChanged),
            new Announcer(this, listeners::all, callbacks),
            callbacks,
            counters,
            new Capture(),
            disk);
    lifecycle = new Lifecycle(around);
    offered = whiteboard.track(Profile.class, this::profilesChanged);
    trackers.addAll(
        List.of(listeners, agents, chipDrivers, transports, offered, around.leWishes()));
    around.leWishes().open(whiteboard);
  }

  /** Applies the settings, and turns the adapter on if they say so. */
  public void start() {
    started = true;
    AdapterConfig first = config;
    thread.execute(
        () -> {
          lifecycle.profiles.offer(offers());
          lifecycle.settingsChanged(first);
          if (first.autostart()) {
            lifecycle.request(true);
          }
        });
  }

  public LeLinks leLinks() {
    return new ManagedLeLinks(requests, lifecycle);
  }

  public ProfileSwaps swaps() {
    return new ManagedSwaps(requests, lifecycle.profiles);
  }

  public void configure(AdapterConfig next) {
    thread.execute(
        () -> {
          AdapterConfig before = config;
          config = next;
          lifecycle.settingsChanged(before);
          around.announcer().event(Event.of("settings"));
        });
  }

  /** Turns the adapter off, waits for its files to be written, and ends its threads. Blocks. */
  public void close() {
    started = false;
    removed = true;
    await("turn off", () -> lifecycle.request(false));
    requests.close(new BluetoothException(Reason.NOT_READY, REMOVED));
    await("close the capture", () -> around.capture().writeTo(Optional.empty()));
    await("write the store", () -> CompletableFuture.runAsync(() -> {}, disk));
    trackers.forEach(Registration::close);
    disk.shutdown();
    thread.shutDown();
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public AdapterStatus status() {
    return lifecycle.status();
  }

  @Override
  public Settings settings() {
    return key -> config.get(key);
  }

  @Override
  public CompletableFuture<Void> enable() {
    return requests.submit(
        () -> removed ? Futures.failed(Reason.NOT_READY, REMOVED) : lifecycle.request(true));
  }

  @Override
  public CompletableFuture<Void> disable() {
    return removed && status().state() == AdapterState.OFF
        ? Futures.done()
        : requests.submit(() -> lifecycle.request(false));
  }

  @Override
  public CompletableFuture<Void> openPairingWindow(Duration length) {
    return whenOn(
        "open the pairing window",
        stack -> {
          stack.controller.policy().openWindow(length);
          return stack.presence.update();
        });
  }

  @Override
  public CompletableFuture<Void> inquire(Duration length, Consumer<Sighting> found) {
    return whenOn("scan", stack -> stack.inquirer.inquire(length, found));
  }

  @Override
  public List<Device> devices() {
    return lifecycle.devices().stream()
        .flatMap(known -> known.all().stream())
        .map(RemoteDevice::snapshot)
        .sorted(Comparator.comparing(Device::address))
        .toList();
  }

  @Override
  public Optional<Device> device(Address address) {
    return find(address).map(RemoteDevice::snapshot);
  }

  @Override
  public CompletableFuture<Void> pair(Address address) {
    return whenOn(
        "pair with " + address, stack -> on(stack).pair(address, on(stack).bearerOf(address)));
  }

  @Override
  public CompletableFuture<Void> pair(Address address, Bearer bearer) {
    return whenOn("pair with " + address, stack -> on(stack).pair(address, bearer));
  }

  @Override
  public CompletableFuture<Void> unpair(Address address) {
    return submit(
        "unpair " + address,
        () -> {
          RemoteDevice device =
              find(address)
                  .orElseThrow(
                      () -> new BluetoothException(Reason.INVALID, "it is not a known device"));
          // The key goes first, so that the device cannot come back between the two steps.
          CompletableFuture<Void> forgotten = thread.adopt(device.forget());
          return CompletableFuture.allOf(
                  forgotten,
                  lifecycle
                      .stack()
                      .map(stack -> on(stack).disconnect(address))
                      .orElse(Futures.done()))
              .thenCompose(unused -> thread.adopt(device.forget()));
        });
  }

  @Override
  public CompletableFuture<Void> connect(Address address) {
    return whenOn("connect to " + address, stack -> on(stack).connect(address));
  }

  @Override
  public CompletableFuture<Void> disconnect(Address address) {
    return whenOn("disconnect " + address, stack -> on(stack).disconnect(address));
  }

  @Override
  public CompletableFuture<Map<String, Object>> dump() {
    return requests.submit(
        () -> {
          Map<String, Object> dump = new LinkedHashMap<>();
          lifecycle
              .stack()
              .filter(stack -> status().state() != AdapterState.OFF)
              .ifPresent(stack -> dump.putAll(stack.describe()));
          dump.put("counters", around.counters().snapshot());
          Map<String, Object> profiles = new TreeMap<>();
          dump.put("profiles", profiles);
          return Futures.all(
                  lifecycle.profiles.dumps().entrySet().stream()
                      .map(
                          entry ->
                              thread
                                  .adopt(entry.getValue())
                                  .exceptionally(
                                      failure ->
                                          Map.of(
                                              "error",
                                              String.valueOf(
                                                  BluetoothException.from(failure).getMessage())))
                                  .thenAccept(state -> profiles.put(entry.getKey(), state))))
              .thenApply(unused -> dump);
        });
  }

  private Optional<RemoteDevice> find(Address address) {
    return lifecycle.devices().flatMap(known -> known.find(address));
  }

  private DeviceRequests on(Stack stack) {
    return new DeviceRequests(stack, lifecycle.profiles);
  }

  private CompletableFuture<Void> whenOn(
      String operation, Function<Stack, CompletableFuture<Void>> request) {
    return submit(operation, () -> request.apply(lifecycle.stackWhenOn()));
  }

  private CompletableFuture<Void> submit(
      String operation, Supplier<CompletableFuture<Void>> request) {
    return requests.submit(() -> Futures.explained(operation, Futures.attempt(request)));
  }

  private void leWishesChanged() {
    if (started) {
      thread.execute(lifecycle::leWishesChanged);
    }
  }

  private void transportsChanged() {
    if (started) {
      thread.execute(lifecycle::transportsChanged);
    }
  }

  /** Holds a bundle that is stopping until its profiles have, as they still need its classes. */
  private void profilesChanged() {
    if (started) {
      await("stop a profile", () -> lifecycle.profiles.offer(offers()));
    }
  }

  private List<ProfileOffer> offers() {
    return offered.entries().stream().flatMap(entry -> ProfileOffer.of(entry).stream()).toList();
  }

  private void await(String operation, Supplier<CompletableFuture<Void>> work) {
    try {
      CompletableFuture.supplyAsync(work, thread)
          .thenCompose(result -> result)
          .get(UNLOAD_LIMIT.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.log(
          Level.WARNING,
          "adapter %s could not %s within %d s".formatted(id, operation, UNLOAD_LIMIT.toSeconds()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
