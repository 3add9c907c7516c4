package bt.core.adapter;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Caller;
import bt.api.adapter.Event;
import bt.api.adapter.LeHold;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.PowerConsent;
import bt.api.adapter.Right;
import bt.api.adapter.WakeLock;
import bt.api.gatt.GattClient;
import bt.api.le.LeLinks;
import bt.api.manage.AudioDevices;
import bt.api.manage.Events;
import bt.api.profile.Profile;
import bt.api.profile.ProfileSwaps;
import bt.api.profile.Services;
import bt.api.protocol.ChannelProvider;
import bt.core.profile.ProfileOffer;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import bt.core.runtime.Futures;
import bt.core.runtime.Gate;
import bt.core.runtime.Requests;
import bt.core.runtime.StackThread;
import bt.core.runtime.Threads;
import bt.core.runtime.TrafficMeter;
import bt.core.runtime.Whiteboard;
import bt.hci.chip.ChipDriver;
import bt.hci.transport.Transport;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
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
import java.util.function.Supplier;

/**
 * One adapter from its creation to its end: its threads, its settings, and the services that it
 * follows.
 */
public final class ManagedAdapter {
  private static final Logger LOG = System.getLogger(ManagedAdapter.class.getName());

  /** In real time, as these waits hold a thread of the framework's whatever the clock. */
  private static final Duration UNLOAD_LIMIT = Duration.ofSeconds(10);

  final String id;
  final StackThread thread;
  final Requests requests;
  final ManagerFile file;
  final Lifecycle lifecycle;
  final PowerPolicy power;
  final RadioTests tests;
  final Services<PowerConsent> consents;
  final Surroundings around;

  private final Gate untilStarted;
  private final ExecutorService disk;
  private final List<Registration> trackers = new ArrayList<>();
  private final Whiteboard.Tracked<Profile> offered;
  private final Whiteboard.Tracked<ChannelProvider> providers;
  private final Whiteboard.Tracked<LeHold> holds;
  private volatile AdapterConfig config;
  private volatile boolean started;
  private volatile boolean removed;

  /** Reads the manager's file. The adapter stays OFF until {@link #start}. */
  public ManagedAdapter(
      String id, AdapterConfig given, Optional<Scheduler> clock, Whiteboard whiteboard) {
    this.id = id;
    thread = new StackThread(id, clock);
    untilStarted = new Gate(thread, true);
    requests = new Requests(untilStarted, thread.workers());
    disk = Threads.serial("bt-store-" + id);
    file = new ManagerFile(given.managerFolder(), disk);
    config = given.forUser(file.user());
    Counters counters = new Counters();
    Callbacks callbacks = new Callbacks(thread.workers(), counters);
    var listeners = whiteboard.track(AdapterListener.class, () -> {});
    var agents = whiteboard.track(PairingAgent.class, () -> {});
    var gattClients = whiteboard.track(GattClient.class, () -> {});
    var chipDrivers = whiteboard.track(ChipDriver.class, () -> {});
    var transports = whiteboard.track(Transport.class, () -> whenStarted(this::transportsChanged));
    var wakeLocks = whiteboard.track(WakeLock.class, () -> whenStarted(this::wakeLocksChanged));
    around =
        new Surroundings(
            this::viewOf,
            thread,
            whiteboard,
            this::config,
            transports,
            chipDrivers,
            agents,
            gattClients,
            new LeWishes(() -> whenStarted(this::leWishesChanged)),
            new Announcer(this::viewOf, listeners::entries, callbacks),
            callbacks,
            counters,
            new TrafficMeter(),
            new Capture(),
            disk);
    lifecycle = new Lifecycle(around, file, new Wakefulness(id, wakeLocks::all, callbacks));
    power = new PowerPolicy(around, lifecycle, file);
    tests = new RadioTests(around, power);
    consents = whiteboard.track(PowerConsent.class, () -> {});
    holds = whiteboard.track(LeHold.class, () -> whenStarted(this::holdsChanged));
    offered = whiteboard.track(Profile.class, this::profilesChanged);
    providers = whiteboard.track(ChannelProvider.class, this::profilesChanged);
    trackers.addAll(
        List.of(
            listeners,
            agents,
            gattClients,
            chipDrivers,
            transports,
            wakeLocks,
            consents,
            holds,
            offered,
            providers,
            around.leWishes()));
    around.leWishes().open(whiteboard);
  }

  /**
   * Applies the settings, and turns the adapter on if it is wanted. Earlier calls have waited for
   * this.
   */
  public void start() {
    started = true;
    thread.execute(this::begin);
  }

  /** The adapter for the bundle with this symbolic name. */
  public Adapter viewOf(String bundle) {
    return new AdapterView(this, () -> callerOf(bundle));
  }

  public LeLinks leLinks(String bundle) {
    return new ManagedLeLinks(this, () -> callerOf(bundle));
  }

  public Events events(String bundle) {
    Announcer announcer = around.announcer();
    return new EventsView(
        announcer.subscriptions, announcer::event, new Object(), () -> callerOf(bundle));
  }

  public AudioDevices audioDevices(String bundle) {
    return new AudioDevicesView(this, () -> callerOf(bundle));
  }

  public ProfileSwaps swaps(String bundle) {
    return new ManagedSwaps(this, () -> callerOf(bundle));
  }

  public void configure(AdapterConfig next) {
    untilStarted.execute(() -> takeSettings(next.forUser(config.user())));
  }

  /** Turns the adapter off, waits for its files to be written, and ends its threads. Blocks. */
  public void close() {
    started = false;
    removed = true;
    await("turn off", () -> power.end().thenCompose(unused -> tests.abandon()));
    requests.close(new BluetoothException(Reason.NOT_READY, "the adapter has been removed"));
    await("close the capture", around.capture()::close);
    await("write the store", () -> CompletableFuture.runAsync(() -> {}, disk));
    trackers.forEach(Registration::close);
    disk.shutdown();
    thread.shutDown();
  }

  AdapterConfig config() {
    return config;
  }

  boolean isGone() {
    return removed && lifecycle.status().state() == AdapterState.OFF;
  }

  /** Hands a request to the stack thread, if the caller has the right. */
  <T> CompletableFuture<T> submit(
      Caller caller, Right right, String operation, Supplier<CompletableFuture<T>> request) {
    return requests.submit(
        () ->
            Futures.explained(
                operation,
                Futures.attempt(
                    () -> {
                      caller.require(right);
                      return request.get();
                    })));
  }

  /** The switch holds whether or not the adapter comes back. */
  CompletableFuture<Void> switchUser(String name, String who) {
    if (name.equals(config.user()) || file.obstacle().isPresent()) {
      // The last switch may have failed to reach the disk.
      return thread.adopt(file.setUser(name));
    }
    CompletableFuture<Void> switched =
        power
            .beginPause(who, "the user is being switched")
            .thenCompose(
                unused -> {
                  lifecycle.forgetDevices();
                  CompletableFuture<Void> stored = file.setUser(name);
                  takeSettings(config.forUser(name));
                  around.announcer().event(Event.of("user").with("name", name));
                  return CompletableFuture.allOf(thread.adopt(stored), eraseGuest());
                });
    return Futures.settled(switched)
        .thenCompose(unused -> Futures.settled(power.endPause(who, "switched to the user " + name)))
        .thenCompose(unused -> switched);
  }

  CompletableFuture<Map<String, Object>> dump() {
    Map<String, Object> dump = new LinkedHashMap<>();
    dump.put("manager", power.describe());
    dump.putAll(lifecycle.describe());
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
  }

  private void begin() {
    // A crash may have come between a guest's leaving and the erasing.
    if (file.obstacle().isEmpty() && !config.user().equals(AdapterManager.GUEST)) {
      eraseGuest();
    }
    lifecycle.profiles.offer(offers());
    lifecycle.settingsChanged(config);
    power.start();
    holdsChanged();
    untilStarted.open(Runnable::run);
  }

  /** Bundles that keep something for a device hear that it has gone. */
  private CompletableFuture<Void> eraseGuest() {
    return thread
        .adopt(Users.eraseGuest(config.storeRoot(), disk))
        .thenAccept(
            gone -> gone.forEach(device -> around.announcer().event(Event.of("unpaired", device))));
  }

  private void takeSettings(AdapterConfig next) {
    AdapterConfig before = config;
    config = next;
    power.settingsChanged();
    lifecycle.settingsChanged(before);
    if (power.prohibition().isPresent()) {
      tests.abandon();
    }
    around.announcer().event(Event.of("settings"));
  }

  public Caller callerOf(String bundle) {
    return new Caller(
        bundle.isEmpty() ? "a callback" : "bundle " + bundle, config.rightsOf(bundle));
  }

  private void whenStarted(Runnable task) {
    if (started) {
      untilStarted.execute(task);
    }
  }

  private void leWishesChanged() {
    lifecycle.leWishesChanged();
  }

  private void transportsChanged() {
    lifecycle.transportsChanged();
  }

  private void wakeLocksChanged() {
    lifecycle.publish();
  }

  private void holdsChanged() {
    power.setHolders(holds.entries().stream().map(Whiteboard.Entry::bundle).toList());
  }

  /** Holds a bundle that is stopping until its profiles have, as they still need its classes. */
  private void profilesChanged() {
    if (started) {
      await("stop a profile", () -> lifecycle.profiles.offer(offers()));
    }
  }

  private List<ProfileOffer> offers() {
    return ProfileOffer.of(offered.entries(), providers.entries());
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
