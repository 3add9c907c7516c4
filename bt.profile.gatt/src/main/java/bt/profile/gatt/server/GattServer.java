package bt.profile.gatt.server;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.Text;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Fields;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps the database in step with the published services, and a session for each bearer. */
public final class GattServer {
  private static final Logger LOG = System.getLogger(GattServer.class.getName());

  private final ProfileContext context;
  private final Executor workers;
  private final HandleMap handles;
  private final Database database = new Database();
  private final Services<GattService> published;
  private final IdentityHashMap<GattService, ServedService> served = new IdentityHashMap<>();
  private final List<Session> sessions = new ArrayList<>();
  private final Map<Topic, Feed> feeds = new LinkedHashMap<>();

  /** A characteristic has one outbox, so it can send for one service only. */
  private final Set<Characteristic> senders = new HashSet<>();

  private Set<GattService> seen = identitySet(List.of());
  private int seenCount;

  private Set<Address> connected = Set.of();

  /** The predecessor's services: the keys of their handles, by identity. */
  private Map<Long, Long> inherited = Map.of();

  private boolean changedInHandover;

  /** Applications' code runs on the workers. */
  public GattServer(ProfileContext context, Executor workers) {
    this.context = context;
    this.workers = workers;
    handles = new HandleMap(context.storage());
    database.add(BuiltInServices.entries(context.adapter()));
    BuiltInServices.records().forEach(context::addRecord);
    published = context.track(GattService.class, this::servicesSignalled);
  }

  public AttBearer.Side serve(AttBearer bearer) {
    // A link that is already up must not meet a database without them.
    refresh();
    Session session = new Session(context, this, bearer);
    sessions.add(session);
    return session;
  }

  public void stop() {
    feeds.values().forEach(Feed::close);
  }

  public void windDown() {
    feeds.values().forEach(Feed::windDown);
  }

  public void handOver(ByteWriter out) {
    Fields.writeList(
        out.bytes(database.hash()),
        served.entrySet(),
        (same, each) ->
            same.u32(Fields.identity(each.getKey())).u64(each.getValue().reservation.key()));
  }

  /** The outboxes stay open, for the successor. */
  public void retire() {
    BluetoothException cause =
        new BluetoothException(
            BluetoothException.Reason.NOT_READY,
            "the profile gatt was updated; the value is on its way, but unconfirmed");
    sessions.forEach(session -> session.sender.close(cause));
  }

  public void takeOver(ByteReader in) {
    byte[] formerHash = in.bytes(DatabaseHash.SIZE);
    inherited = new HashMap<>();
    Fields.readEach(in, () -> inherited.put(in.u32(), in.u64()));
    refresh();
    changedInHandover = !Arrays.equals(formerHash, database.hash());
    context.execute(() -> inherited = Map.of());
  }

  public Map<String, Object> dump() {
    Map<String, Object> services = new TreeMap<>();
    served
        .values()
        .forEach(each -> services.put(each.range().toString(), Types.show(each.layout.uuid())));
    return Map.of("services", services, "clients", sessions.stream().map(Session::dump).toList());
  }

  Database database() {
    return database;
  }

  boolean awaitsConfirmation() {
    return feeds.values().stream().anyMatch(Feed::awaitsConfirmation);
  }

  /** Puts a session that was taken over back into force. */
  void resume(Session session) {
    if (changedInHandover) {
      session.state.missed(Range.ALL);
    }
    served.forEach(
        (service, each) ->
            each.feeds.forEach(
                feed -> feed.resume(sessions, inherited.containsKey(Fields.identity(service)))));
    reportConnections();
  }

  Optional<Subscriber> subscriber(Session session, Topic topic) {
    return feed(topic).flatMap(feed -> feed.subscriber(session));
  }

  /** A client has written the topic's configuration. */
  void reconfigured(Topic topic) {
    feed(topic).ifPresent(feed -> feed.review(sessions));
  }

  void ended(Session session) {
    sessions.remove(session);
    sessionsChanged();
  }

  /** Who is there, or what they may and want to get, has changed. */
  void sessionsChanged() {
    reportConnections();
    feeds.values().forEach(feed -> feed.review(sessions));
  }

  private Optional<Feed> feed(Topic topic) {
    return Optional.ofNullable(feeds.get(topic));
  }

  private void reportConnections() {
    Set<Address> now = sessions.stream().map(Session::peer).collect(Collectors.toSet());
    connected.stream()
        .filter(peer -> !now.contains(peer))
        .forEach(peer -> context.setConnected(peer, false));
    now.forEach(peer -> context.setConnected(peer, true));
    connected = now;
  }

  /** Also runs when a characteristic has a value to send, which is by far the usual case. */
  private void servicesSignalled() {
    refresh();
    feeds.values().forEach(Feed::pump);
  }

  private void refresh() {
    List<GattService> now = published.all();
    if (now.size() != seenCount || !seen.containsAll(now)) {
      update(now);
    }
  }

  private void update(List<GattService> now) {
    Set<GattService> before = seen;
    seen = identitySet(now);
    seenCount = now.size();
    List<ServedService> gone = new ArrayList<>();
    for (GattService service : before) {
      if (!seen.contains(service)) {
        Optional.ofNullable(served.remove(service)).ifPresent(gone::add);
      }
    }
    gone.forEach(this::withdraw);
    List<ServedService> come = new ArrayList<>();
    for (GattService service : now) {
      if (!before.contains(service) && !served.containsKey(service)) {
        admit(service).ifPresent(come::add);
      }
    }
    handles.save();
    List<ServedService> includers = linkIncludes();
    // A service that takes the place of its like changes nothing that a client could discover.
    if (!reservations(gone).equals(reservations(come))) {
      Range affected =
          Stream.of(gone, come, includers)
              .flatMap(List::stream)
              .map(ServedService::range)
              .reduce(Range::span)
              .orElseThrow();
      sessions.forEach(session -> session.databaseChanged(affected));
    }
    come.forEach(service -> service.feeds.forEach(feed -> feed.review(sessions)));
  }

  private void withdraw(ServedService service) {
    service.feeds.forEach(feed -> feeds.remove(feed.topic));
    service.feeds.forEach(Feed::close);
    service.layout.senders().forEach(senders::remove);
    database.remove(service.range());
    handles.release(service.reservation);
  }

  private Optional<ServedService> admit(GattService service) {
    String name = service.getClass().getName();
    try {
      name = Types.show(service.uuid());
      Layout layout = Layout.of(service);
      List<Characteristic> own = layout.senders();
      if (own.stream().anyMatch(senders::contains) || new HashSet<>(own).size() < own.size()) {
        throw new IllegalArgumentException("one of its characteristics is served already");
      }
      HandleMap.Reservation room = handles.take(layout, inherited.get(Fields.identity(service)));
      ServedService added = new ServedService(context, workers, layout, room);
      served.put(service, added);
      senders.addAll(own);
      database.add(added.entries);
      added.feeds.forEach(feed -> feeds.put(feed.topic, feed));
      return Optional.of(added);
    } catch (RuntimeException | LinkageError e) {
      context.count("service-refused");
      String cause = Text.printable(String.valueOf(BluetoothException.from(e).getMessage()));
      LOG.log(Level.WARNING, "cannot serve the GATT service " + name + ": " + cause);
      return Optional.empty();
    }
  }

  /** Points every include at what is served now, and gives the services that have any. */
  private List<ServedService> linkIncludes() {
    List<ServedService> includers =
        served.values().stream().filter(service -> service.includeRange().isValid()).toList();
    if (!includers.isEmpty()) {
      Map<UUID, List<ServedService>> byUuid =
          served.values().stream().collect(Collectors.groupingBy(service -> service.layout.uuid()));
      for (ServedService includer : includers) {
        database.remove(includer.includeRange());
        database.add(includer.includes(byUuid));
      }
    }
    return includers;
  }

  private static Set<HandleMap.Reservation> reservations(List<ServedService> services) {
    return services.stream().map(service -> service.reservation).collect(Collectors.toSet());
  }

  private static Set<GattService> identitySet(List<GattService> services) {
    Set<GattService> set = Collections.newSetFromMap(new IdentityHashMap<>());
    set.addAll(services);
    return set;
  }
}
