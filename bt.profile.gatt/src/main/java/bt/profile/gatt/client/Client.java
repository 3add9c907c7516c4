package bt.profile.gatt.client;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.adapter.Device;
import bt.api.gatt.GattSubscription;
import bt.api.io.Text;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Opcode;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** The GATT client of one adapter: matches calls and standing subscriptions with LE links. */
public final class Client {
  private static final Logger LOG = System.getLogger(Client.class.getName());

  private final ProfileContext context;
  private final Executor workers;
  private final Services<GattSubscription> published;
  private final List<Connection> connections = new ArrayList<>();
  private final List<CallQueue> queues = new ArrayList<>();

  /** Empty for one that could not say what it wants. */
  private final IdentityHashMap<GattSubscription, Optional<Standing>> standing =
      new IdentityHashMap<>();

  /** Applications' code runs on the workers. */
  public Client(ProfileContext context, Executor workers) {
    this.context = context;
    this.workers = workers;
    published = context.track(GattSubscription.class, this::subscriptionsChanged);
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
    Connection connection = new Connection(context, this, bearer);
    connections.add(connection);
    return connection;
  }

  /** Knows the subscriptions, so that the bearers that are taken over can find theirs. */
  public void takeOver() {
    published.all().forEach(subscription -> standing.computeIfAbsent(subscription, this::admit));
  }

  /** No task of the profile runs after this, so nothing may be left waiting for one. */
  public void retire() {
    allStanding().forEach(Standing::flush);
  }

  public void stop() {
    retire();
    BluetoothException cause =
        new BluetoothException(BluetoothException.Reason.NOT_READY, "the profile gatt has stopped");
    allStanding().forEach(each -> each.interrupted(cause));
  }

  public Map<String, Object> dump() {
    Map<String, Object> calls = new TreeMap<>();
    queues.forEach(queue -> calls.put(queue.device.toString(), queue.size()));
    return Map.of(
        "links", connections.stream().map(Connection::dump).toList(),
        "calls", calls,
        "subscriptions", allStanding().stream().map(Standing::dump).toList());
  }

  <T> CompletableFuture<T> call(Address device, Connection.Work<T> work) {
    Address identity = identityOf(device);
    Optional<CallQueue> existing =
        queues.stream().filter(each -> identityOf(each.device).equals(identity)).findFirst();
    CallQueue queue = existing.orElseGet(() -> new CallQueue(context, this, identity));
    if (existing.isEmpty()) {
      queues.add(queue);
    }
    return queue.add(work);
  }

  /** The core knows a new identity a moment before the channel does. */
  Optional<Connection> connectionTo(Address device) {
    Address identity = identityOf(device);
    return connections.stream()
        .filter(each -> each.peer().equals(identity) || each.peer().equals(device))
        .findFirst();
  }

  Optional<Standing> standing(long identity) {
    return allStanding().stream().filter(each -> each.identity() == identity).findAny();
  }

  void connectionsChanged() {
    allStanding().forEach(this::place);
    List.copyOf(queues).forEach(CallQueue::connectionsChanged);
  }

  void ended(Connection connection) {
    connections.remove(connection);
  }

  void ended(CallQueue queue) {
    queues.remove(queue);
  }

  Address identityOf(Address device) {
    return context.adapter().device(device).map(Device::address).orElse(device);
  }

  private void subscriptionsChanged() {
    List<GattSubscription> now = published.all();
    IdentityHashMap<GattSubscription, Optional<Standing>> gone = new IdentityHashMap<>(standing);
    // The new come first, so that one which replaces another keeps the link and its values.
    for (GattSubscription subscription : now) {
      gone.remove(subscription);
      standing.computeIfAbsent(subscription, this::admit).ifPresent(this::place);
    }
    gone.keySet().forEach(standing::remove);
    gone.values().forEach(each -> each.ifPresent(this::withdraw));
  }

  private Optional<Standing> admit(GattSubscription subscription) {
    try {
      return Optional.of(new Standing(context, workers, subscription));
    } catch (RuntimeException | LinkageError e) {
      LOG.log(
          Level.WARNING,
          "cannot follow " + subscription.getClass().getName() + ": " + Text.printable("" + e));
      return Optional.empty();
    }
  }

  private void place(Standing subscription) {
    connectionTo(subscription.device).ifPresent(link -> link.subscriptions.add(subscription));
  }

  private void withdraw(Standing subscription) {
    connections.forEach(connection -> connection.subscriptions.remove(subscription));
    subscription.withdraw();
  }

  private List<Standing> allStanding() {
    return standing.values().stream().flatMap(Optional::stream).toList();
  }
}
