package bt.core.adapter;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Caller;
import bt.api.adapter.Event;
import bt.api.adapter.PowerConsent;
import bt.api.adapter.Right;
import bt.api.le.LeLinks;
import bt.api.manage.AudioDevices;
import bt.api.manage.BundleRights;
import bt.api.manage.Events;
import bt.api.profile.Profile;
import bt.api.profile.ProfileSwaps;
import bt.api.profile.Services;
import bt.api.protocol.ChannelProvider;
import bt.core.adapter.context.AdapterConfig;
import bt.core.adapter.context.AdapterContext;
import bt.core.adapter.context.Users;
import bt.core.adapter.power.Lifecycle;
import bt.core.adapter.power.ManagerFile;
import bt.core.adapter.power.PowerPolicy;
import bt.core.adapter.power.RadioTests;
import bt.core.profile.ProfileOffer;
import bt.core.runtime.Futures;
import bt.core.runtime.Requests;
import bt.core.runtime.Whiteboard;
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
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * One adapter from its creation to its end: its parts, its settings, and its services for each
 * bundle.
 */
public final class ManagedAdapter {
  private static final Logger LOG = System.getLogger(ManagedAdapter.class.getName());

  /** In real time, as these waits hold a thread of the framework's whatever the clock. */
  private static final Duration UNLOAD_LIMIT = Duration.ofSeconds(10);

  final AdapterContext context;
  final Requests requests;
  final ManagerFile file;
  final Lifecycle lifecycle;
  final PowerPolicy power;
  final RadioTests tests;
  final Services<PowerConsent> consents;

  private final Whiteboard.Tracked<Profile> offered;
  private final Whiteboard.Tracked<ChannelProvider> providers;
  private final List<Registration> published = new ArrayList<>();
  private volatile boolean removed;

  /** Reads the manager's file. The adapter stays OFF until {@link #start}. */
  public ManagedAdapter(AdapterConfig given, Optional<Scheduler> clock, Whiteboard whiteboard) {
    context = new AdapterContext(given, clock, whiteboard, this::viewOf, this::transportsChanged);
    requests = new Requests(context.untilBegun, context.thread.workers());
    file = new ManagerFile(given.managerFolder(), context.disk);
    context.setConfig(given.forUser(file.user()));
    lifecycle = new Lifecycle(context, file);
    power = new PowerPolicy(context, lifecycle, file);
    tests = new RadioTests(context, power);
    consents = context.track(PowerConsent.class, () -> {});
    offered = context.track(Profile.class, this::profilesChanged);
    providers = context.track(ChannelProvider.class, this::profilesChanged);
  }

  /**
   * Publishes the services, applies the settings, and turns the adapter on if it is wanted. Calls
   * that come sooner wait for that.
   */
  public void start() {
    published.add(context.whiteboard.publish(BundleRights.class, this::callerOf));
    publish(Events.class, (core, caller) -> new EventsView(context.events, new Object(), caller));
    publish(AudioDevices.class, AudioDevicesView::new);
    publish(LeLinks.class, LeLinksView::new);
    publish(ProfileSwaps.class, SwapsView::new);
    publish(AdapterManager.class, ManagerView::new);
    publish(Adapter.class, AdapterView::new);
    context.setFollowing(true);
    context.thread.execute(this::begin);
  }

  private <T> void publish(Class<T> type, BiFunction<ManagedAdapter, Supplier<Caller>, T> view) {
    published.add(
        context.whiteboard.publishPerBundle(
            type, bundle -> view.apply(this, () -> callerOf(bundle))));
  }

  /** The adapter for the bundle with this symbolic name. */
  private Adapter viewOf(String bundle) {
    return new AdapterView(this, () -> callerOf(bundle));
  }

  public void configure(AdapterConfig next) {
    context.untilBegun.execute(() -> takeSettings(next.forUser(context.config().user)));
  }

  /** Turns the adapter off, waits for its files to be written, and ends its threads. Blocks. */
  public void close() {
    context.setFollowing(false);
    removed = true;
    await("turn off", () -> power.end().thenCompose(unused -> tests.abandon()));
    requests.close(new BluetoothException(Reason.NOT_READY, "the adapter has been removed"));
    await("close the capture", context.capture::close);
    await("write the store", () -> CompletableFuture.runAsync(() -> {}, context.disk));
    context.close();
    published.forEach(Registration::close);
  }

  boolean isGone() {
    return removed && lifecycle.status().state() == AdapterState.OFF;
  }

  /** Hands a request to the stack thread, if the caller has the right. */
  <T> CompletableFuture<T> submit(
      Caller caller, Right right, String operation, Supplier<CompletableFuture<T>> request) {
    Supplier<CompletableFuture<T>> checked =
        () -> {
          caller.require(right);
          return request.get();
        };
    return requests.submit(() -> Futures.explained(operation, Futures.attempt(checked)));
  }

  /** The switch holds whether or not the adapter comes back. */
  CompletableFuture<Void> switchUser(String name, String who) {
    if (name.equals(context.config().user) || file.obstacle().isPresent()) {
      // The last switch may have failed to reach the disk.
      return context.thread.adopt(file.setUser(name));
    }
    CompletableFuture<Void> switched =
        power
            .beginPause(who, "the user is being switched")
            .thenCompose(
                unused -> {
                  lifecycle.forgetDevices();
                  CompletableFuture<Void> stored = file.setUser(name);
                  takeSettings(context.config().forUser(name));
                  context.events.publish(Event.of("user").with("name", name));
                  return CompletableFuture.allOf(context.thread.adopt(stored), eraseGuest());
                });
    return Futures.settled(switched)
        .thenCompose(unused -> Futures.settled(power.endPause(who, "switched to the user " + name)))
        .thenCompose(unused -> switched);
  }

  CompletableFuture<Map<String, Object>> dump() {
    Map<String, Object> dump = new LinkedHashMap<>();
    dump.put("manager", power.describe());
    dump.putAll(lifecycle.describe());
    dump.put("counters", context.counters.snapshot());
    Map<String, Object> profiles = new TreeMap<>();
    dump.put("profiles", profiles);
    List<CompletableFuture<Void>> answers = new ArrayList<>();
    for (var asked : lifecycle.profiles.dumps().entrySet()) {
      var answer = context.thread.adopt(asked.getValue()).exceptionally(ManagedAdapter::errorOf);
      answers.add(answer.thenAccept(state -> profiles.put(asked.getKey(), state)));
    }
    return Futures.all(answers.stream()).thenApply(unused -> dump);
  }

  private static Map<String, Object> errorOf(Throwable failure) {
    return Map.of("error", String.valueOf(BluetoothException.from(failure).getMessage()));
  }

  private void begin() {
    // A crash may have come between a guest's leaving and the erasing.
    if (file.obstacle().isEmpty() && !context.config().user.equals(AdapterManager.GUEST)) {
      eraseGuest();
    }
    offerProfiles();
    lifecycle.settingsChanged(context.config());
    power.start();
    context.untilBegun.open(Runnable::run);
  }

  /** Bundles that keep something for a device hear that it has gone. */
  private CompletableFuture<Void> eraseGuest() {
    return context
        .thread
        .adopt(Users.eraseGuest(context.config().storeRoot, context.disk))
        .thenAccept(
            gone -> gone.forEach(device -> context.events.publish(Event.of("unpaired", device))));
  }

  private void takeSettings(AdapterConfig next) {
    AdapterConfig before = context.config();
    context.setConfig(next);
    power.settingsChanged();
    lifecycle.settingsChanged(before);
    if (power.prohibition().isPresent()) {
      tests.abandon();
    }
    context.events.publish(Event.of("settings"));
  }

  private Caller callerOf(String bundle) {
    return new Caller(
        bundle.isEmpty() ? "a callback" : "bundle " + bundle, context.config().rightsOf(bundle));
  }

  private void transportsChanged() {
    lifecycle.transportsChanged();
  }

  /** Holds a bundle that is stopping until its profiles have, as they still need its classes. */
  private void profilesChanged() {
    if (context.isFollowing()) {
      await("stop a profile", this::offerProfiles);
    }
  }

  private CompletableFuture<Void> offerProfiles() {
    return lifecycle.profiles.offer(ProfileOffer.of(offered.entries(), providers.entries()));
  }

  private void await(String operation, Supplier<CompletableFuture<Void>> work) {
    try {
      CompletableFuture.supplyAsync(work, context.thread)
          .thenCompose(result -> result)
          .get(UNLOAD_LIMIT.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.log(
          Level.WARNING,
          "adapter %s could not %s within %d s"
              .formatted(context.id, operation, UNLOAD_LIMIT.toSeconds()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
