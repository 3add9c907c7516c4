package bt.core.profile;

import bt.api.Address;
import bt.api.Bearer;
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
import bt.api.sdp.ServiceRecord;
import bt.core.device.RemoteDevice;
import bt.core.l2cap.L2cap;
import bt.core.l2cap.L2capChannel;
import bt.core.link.Controller;
import bt.core.runtime.Futures;
import bt.core.sdp.DataElements;
import bt.hci.packet.ControllerEvent;
import bt.hci.packet.HciCommand;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** What a profile sees of the core. All that it hands out is entered in the profile's scope. */
final class ScopedContext implements ProfileContext {
  private static final int SERVICE_CLASS_BITS = 0xFF_E000;

  private final Scope scope;

  private final Lender lender;
  private final Controller controller;

  ScopedContext(Scope scope) {
    this.scope = scope;
    this.lender = scope.family.lender;
    this.controller = lender.controller();
  }

  @Override
  public Adapter adapter() {
    return lender.adapterFor().apply(scope.family.bundle);
  }

  @Override
  public Scheduler scheduler() {
    return new ScopedScheduler(scope, scope.family.thread.clock());
  }

  @Override
  public void execute(Runnable task) {
    scope.execute(task);
  }

  @Override
  public <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> request) {
    return scope.calls.submit(request);
  }

  @Override
  public <T extends RunningProfile> T shared(Class<T> type, Function<ProfileContext, T> start) {
    return scope.family.share(scope, type, start);
  }

  @Override
  public <T> T keep(String key, T state) {
    throw new UnsupportedOperationException();
  }

  @Override
  public <S> Guarded<S> guard(S service, String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Listening listen(Endpoint at, Channel.Acceptor acceptor) {
    int place = at.place();
    Registration open =
        lender
            .ports()
            .open(
                at.toString(),
                at,
                scope,
                acceptor,
                lending ->
                    switch (at.protocol()) {
                      case Endpoint.L2CAP ->
                          lender
                              .l2cap()
                              .listen(
                                  new L2cap.Service(
                                      place, at.mtu(), true, at.isReliable(), lending));
                      case Endpoint.LE ->
                          lender
                              .l2cap()
                              .listen(new L2cap.LeService(place, at.mtu(), at.security(), lending));
                      default -> lender.l2cap().listenFixed(Bearer.LE, place, lending);
                    });
    return new Listening() {
      @Override
      public int place() {
        return place;
      }

      @Override
      public void close() {
        open.close();
      }
    };
  }

  @Override
  public CompletableFuture<Channel> connect(
      Address device, Endpoint to, Channel.Acceptor acceptor) {
    Lending lending = new Lending(acceptor);
    if (to.bearer() == Bearer.CLASSIC) {
      L2cap.Service service =
          new L2cap.Service(to.place(), to.mtu(), true, to.isReliable(), lending);
      return lending.open(to.toString(), device, () -> lender.l2cap().connect(device, service));
    }
    L2cap.LeService service = new L2cap.LeService(to.place(), to.mtu(), to.security(), lending);
    return lending.open(
        to.toString(),
        device,
        () ->
            lender
                .le()
                .connect(device)
                .thenCompose(
                    link ->
                        lender
                            .secure()
                            .apply(link, to.security())
                            .thenCompose(unused -> lender.l2cap().connect(link, service))));
  }

  @Override
  public Registration holdLeLink(Address device) {
    return scope.borrow(() -> lender.le().hold(device, () -> !scope.isForbidden(device)));
  }

  @Override
  public Registration addRecord(ServiceRecord record) {
    // A record that cannot be sent is the profile's fault, so it must fail here.
    if (!record.attributes().keySet().stream().allMatch(id -> id >= 0 && id <= 0xFFFF)
        || DataElements.encode(DataElements.attributeList(record.attributes())).length > 0xFFFF) {
      throw new IllegalArgumentException(
          "a service record has ids of 16 bits and takes at most 65,535 bytes");
    }
    return scope.borrow(() -> lender.records().add(record));
  }

  @Override
  public CompletableFuture<List<ServiceRecord>> searchRecords(Address device, UUID uuid) {
    return scope.requests.submit(
        () ->
            Futures.explained("read the services of " + device, lender.sdp().search(device, uuid)));
  }

  @Override
  public Registration addServiceClassBits(int bits) {
    if ((bits & ~SERVICE_CLASS_BITS) != 0) {
      throw new IllegalArgumentException("the service class bits are 13 to 23");
    }
    return scope.borrow(() -> lender.serviceClassBits().apply(bits));
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    if (!scope.isDormant()) {
      return scope.isClosed()
          ? () -> {}
          : scope.holdForeign(lender.whiteboard().publish(type, service));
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
    return new ScopedServices<>(scope, lender.whiteboard(), type, changed);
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
      scope.connections.computeIfAbsent(
          device, unused -> scope.borrow(() -> markConnected(device)));
    } else {
      Optional.ofNullable(scope.connections.remove(device)).ifPresent(Registration::close);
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
    controller.counters().add(scope.name + "." + counter);
  }

  @Override
  public CompletableFuture<byte[]> vendorCommand(int commandField, byte[] parameters) {
    HciCommand<byte[]> command = HciCommand.vendor(commandField, parameters);
    return scope.requests.submit(() -> controller.hci().send(command));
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
              scope
                  .family
                  .rolesOf(scope)
                  .forEach(run -> run.ask(profile -> profile.disconnect(address)));
            });
    device.setProfileConnected(scope.name, true);
    return () -> device.setProfileConnected(scope.name, false);
  }

  /** Lends the one channel that a request opens. */
  private final class Lending implements L2capChannel.Acceptor {
    private final Channel.Acceptor acceptor;
    private final CompletableFuture<Channel> lent = new CompletableFuture<>();

    Lending(Channel.Acceptor acceptor) {
      this.acceptor = acceptor;
    }

    CompletableFuture<Channel> open(
        String psm, Address device, Supplier<CompletableFuture<L2capChannel>> connect) {
      return scope.requests.submit(
          () ->
              Futures.explained(
                      "open " + psm + " on " + device,
                      scope
                          .refusal(device)
                          .map(CompletableFuture::<L2capChannel>failedFuture)
                          .orElseGet(connect))
                  .thenCompose(unused -> lent));
    }

    @Override
    public L2capChannel.Listener opened(L2capChannel channel) {
      Conduit conduit = new Conduit(channel, Optional.empty(), lender, scope.family.budget);
      lent.complete(ScopedChannel.offer(conduit, scope, acceptor));
      return conduit;
    }
  }
}
