package bt.profile.gatt.client;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Device;
import bt.api.gatt.GattSubscription;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.api.state.Restorable;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.client.Subscription.Target;
import bt.profile.gatt.common.Published;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** The GATT client of one adapter: matches calls and subscriptions with LE links. */
public final class Client implements Restorable {
  private final ProfileContext context;
  private final Published<GattSubscription, Target> published;
  private final List<Connection> connections = new ArrayList<>();
  private final Map<Address, CallQueue> queues = new HashMap<>();
  private final @Kept KeptMap<Target, Subscription> subscriptions;

  public Client(ProfileContext context) {
    this.context = context;
    subscriptions = new KeptMap<>(target -> new Subscription(context, target));
    Services<GattSubscription> tracked = context.track(GattSubscription.class, this::refresh);
    published = new Published<>(context, tracked::all, Target::of, this::update);
  }

  /** On a Classic bearer it only confirms indications. */
  public AttBearer.Side use(AttBearer bearer) {
    if (bearer.channel().bearer() == Bearer.CLASSIC) {
      return pdu -> {
        if (pdu[0] == Opcode.INDICATION) {
          bearer.send(Opcode.pdu(Opcode.CONFIRMATION));
        }
      };
    }
    Connection connection = new Connection(context, bearer, this::linksChanged);
    connections.add(connection);
    return connection;
  }

  /** Fails the calls that are under way or wait for the device. */
  public void cancelCalls(Address device) {
    BluetoothException cause = new BluetoothException(Reason.DISCONNECTED, "it was disconnected");
    queueOf(device).ifPresent(queue -> queue.fail(context.refusal(device).orElse(cause)));
  }

  public boolean isIdle() {
    return connections.stream().allMatch(Connection::isIdle);
  }

  @Override
  public void restored() {
    subscriptions.keySet().forEach(target -> published.resume(target.listener()));
  }

  public void stop() {
    BluetoothException cause =
        new BluetoothException(Reason.NOT_READY, "the profile gatt has stopped");
    subscriptions.values().forEach(each -> each.interrupted(cause));
  }

  public Map<String, Object> dump() {
    Map<String, Object> calls = new TreeMap<>();
    queues.forEach((device, queue) -> calls.put(device.toString(), queue.size()));
    return Map.of(
        "links", connections.stream().map(Connection::dump).toList(),
        "calls", calls,
        "subscriptions", subscriptions.values().stream().map(Subscription::dump).toList());
  }

  <T> CompletableFuture<T> call(Address device, Procedures.Work<T> work) {
    Optional<CallQueue> existing = queueOf(device);
    if (existing.isPresent()) {
      return existing.get().add(work);
    }
    Address identity = identityOf(device);
    CallQueue queue = new CallQueue(context, identity, () -> connectionTo(identity));
    CompletableFuture<T> result = queue.add(work);
    queues.put(identity, queue);
    queue.run().thenRun(() -> queues.remove(identity));
    return result;
  }

  Address identityOf(Address device) {
    return context.adapter().device(device).map(Device::address).orElse(device);
  }

  private Optional<CallQueue> queueOf(Address device) {
    Address identity = identityOf(device);
    return queues.keySet().stream()
        .filter(each -> identityOf(each).equals(identity))
        .findFirst()
        .map(queues::get);
  }

  /** The core knows a new identity a moment before the channel does. */
  private Optional<Connection> connectionTo(Address device) {
    Address identity = identityOf(device);
    return connections.stream()
        .filter(each -> each.peer().equals(identity) || each.peer().equals(device))
        .findFirst();
  }

  private void linksChanged() {
    connections.removeIf(Connection::isClosed);
    subscriptions.values().forEach(this::place);
    List.copyOf(queues.values()).forEach(CallQueue::linksChanged);
  }

  private void refresh() {
    published.refresh();
  }

  /** The new come first, so that one which replaces another keeps the link and its values. */
  private void update(List<GattSubscription> gone, List<Target> come) {
    for (Target target : come) {
      Subscription subscription = subscriptions.obtain(target);
      subscription.seek();
      place(subscription);
    }
    for (Target target : List.copyOf(subscriptions.keySet())) {
      if (gone.stream().anyMatch(listener -> listener == target.listener())) {
        Subscription subscription = subscriptions.obtain(target);
        subscriptions.remove(target);
        connections.forEach(connection -> connection.subscriptions().remove(subscription));
        subscription.withdraw();
      }
    }
  }

  private void place(Subscription subscription) {
    connectionTo(subscription.target().device())
        .ifPresent(connection -> connection.subscriptions().add(subscription));
  }
}
