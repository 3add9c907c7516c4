package bt.core.profile;

import bt.api.Address;
import bt.api.BluetoothException;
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
import bt.api.protocol.ChannelProvider;
import bt.api.sdp.ServiceRecord;
import bt.core.device.RemoteDevice;
import bt.core.link.Controller;
import bt.core.profile.scope.Guard;
import bt.core.profile.scope.Scope;
import bt.core.profile.scope.ScopedScheduler;
import bt.core.profile.scope.ScopedServices;
import bt.core.profile.scope.ScopedStorage;
import bt.core.runtime.Futures;
import bt.core.sdp.DataElements;
import bt.hci.packet.ControllerEvent;
import bt.hci.packet.HciCommand;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** What a profile sees of the core. All that it hands out is entered in the profile's scope. */
final class ScopedContext implements ProfileContext {
  private static final int SERVICE_CLASS_BITS = 0xFF_E000;

  private final Family family;
  private final Scope scope;
  private final Resources resources;
  private final Controller controller;
  private final Scheduler scheduler;

  /** The devices that the profile says it is connected to. */
  private final Map<Address, Registration> connections = new ConcurrentHashMap<>();

  ScopedContext(Family family, Scope scope) {
    this.family = family;
    this.scope = scope;
    this.resources = family.resources;
    this.controller = resources.controller();
    this.scheduler = new ScopedScheduler(scope);
  }

  Set<Address> connected() {
    return Set.copyOf(connections.keySet());
  }

  /** For the provider of the protocol that has this scope's name. */
  ChannelProvider.Listeners listeners() {
    return resources.channels().listeners(scope.name, scope);
  }

  @Override
  public Adapter adapter() {
    return resources.adapterFor().apply(family.bundle);
  }

  @Override
  public Scheduler scheduler() {
    return scheduler;
  }

  @Override
  public void execute(Runnable task) {
    scope.execute(task);
  }

  @Override
  public <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> request) {
    return scope.call(request);
  }

  @Override
  public <T extends RunningProfile> T shared(Class<T> type, Function<ProfileContext, T> start) {
    return family.share(scope, type, start);
  }

  @Override
  public <T> T keep(String key, T state) {
    family.keep(new Family.Kept(key, state, scope));
    return state;
  }

  @Override
  public <S> Guarded<S> guard(S service, String name) {
    return new Guard<>(scope, service, name);
  }

  @Override
  public Listening listen(Endpoint endpoint, Channel.Acceptor acceptor) {
    return resources.channels().listen(scope, endpoint, acceptor);
  }

  @Override
  public CompletableFuture<Channel> connect(
      Address device, Endpoint endpoint, Channel.Acceptor acceptor) {
    return resources.channels().connect(scope, device, endpoint, acceptor);
  }

  @Override
  public Registration holdLeLink(Address device) {
    return scope.borrow(() -> resources.le().hold(device, () -> !scope.isForbidden(device)));
  }

  @Override
  public Registration addRecord(ServiceRecord record) {
    // A record that cannot be sent is the profile's fault, so it must fail here.
    if (!record.attributes().keySet().stream().allMatch(id -> id >= 0 && id <= 0xFFFF)
        || DataElements.encode(DataElements.attributeList(record.attributes())).length > 0xFFFF) {
      throw new IllegalArgumentException(
          "a service record has ids of 16 bits and takes at most 65,535 bytes");
    }
    return scope.borrow(() -> resources.records().add(record));
  }

  @Override
  public CompletableFuture<List<ServiceRecord>> searchRecords(Address device, UUID uuid) {
    return scope.request(
        () ->
            Futures.explained(
                "read the services of " + device, resources.sdp().search(device, uuid)));
  }

  @Override
  public Registration addServiceClassBits(int bits) {
    if ((bits & ~SERVICE_CLASS_BITS) != 0) {
      throw new IllegalArgumentException("the service class bits are 13 to 23");
    }
    return scope.borrow(() -> resources.serviceClassBits().apply(bits));
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    if (scope.isClosed()) {
      return () -> {};
    } else if (!scope.thread.isDormant()) {
      // The framework activates the components that have waited for the service.
      CompletableFuture<Registration> published =
          CompletableFuture.supplyAsync(
              () -> resources.whiteboard().publish(type, service),
              step -> scope.runForeign("a user of " + type.getName(), step));
      if (published.isCompletedExceptionally()) {
        published.join();
      }
      return scope.holdForeign(() -> published.thenAccept(Registration::close));
    }
    // Applications must not find a successor that may yet be rolled back.
    CompletableFuture<Registration> later = new CompletableFuture<>();
    scope.toProfile(
        () -> {
          if (!later.isDone()) {
            later.complete(publish(type, service));
          }
        });
    return () -> {
      if (!later.cancel(false)) {
        later.thenAccept(Registration::close);
      }
    };
  }

  @Override
  public <T> Services<T> track(Class<T> type, Runnable changed) {
    return new ScopedServices<>(scope, resources.whiteboard(), type, changed);
  }

  @Override
  public Storage storage() {
    return new ScopedStorage(scope, controller.devices()::adapterValues);
  }

  @Override
  public Storage storage(Address device) {
    return new ScopedStorage(scope, () -> controller.devices().get(device).document());
  }

  @Override
  public boolean hasQuirk(Address device, String quirk) {
    return controller.hasQuirk(device, quirk);
  }

  @Override
  public void setConnected(Address device, boolean connected) {
    if (connected) {
      connections.computeIfAbsent(device, unused -> scope.borrow(() -> markConnected(device)));
    } else {
      Optional.ofNullable(connections.remove(device)).ifPresent(Registration::close);
    }
  }

  @Override
  public Optional<BluetoothException> refusal(Address device) {
    return scope.refusal(device);
  }

  @Override
  public void emit(Event event) {
    scope.toStack(() -> controller.events().accept(event));
  }

  @Override
  public void count(String counter) {
    scope.count(counter);
  }

  @Override
  public CompletableFuture<byte[]> vendorCommand(int commandField, byte[] parameters) {
    HciCommand<byte[]> command = HciCommand.vendor(commandField, parameters);
    return scope.request(() -> controller.hci().send(command));
  }

  @Override
  public Registration onVendorEvent(Consumer<byte[]> listener) {
    return scope.borrow(
        () ->
            controller
                .hci()
                .on(
                    ControllerEvent.Vendor.class,
                    event -> {
                      byte[] parameters = event.parameters().clone();
                      if (!scope.deliver(parameters, () -> listener.accept(parameters))) {
                        count("inbox-full");
                      }
                    }));
  }

  private Registration markConnected(Address address) {
    RemoteDevice device = controller.devices().get(address);
    // Another role may have let the shared channel in, or another device have taken the last place.
    scope
        .refusal(address)
        .ifPresent(
            cause -> {
              controller.turnedAway(address, cause);
              family
                  .membersServedBy(scope)
                  .forEach(run -> run.ask(profile -> profile.disconnect(address)));
            });
    device.setProfileConnected(scope.name, true);
    return () -> device.setProfileConnected(scope.name, false);
  }
}
