package bt.profile.gatt.server;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.common.Published;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the database in step with the published services, and a session for each bearer. */
public final class GattServer implements Restorable {
  private static final Logger LOG = System.getLogger(GattServer.class.getName());

  private final ProfileContext context;
  private final HandleMap handles;
  private final Database database = new Database();
  private final Published<GattService, Layout> published;
  private final @Kept IdentityHashMap<GattService, ServedService> served = new IdentityHashMap<>();
  private final List<Session> sessions = new ArrayList<>();
  private final Map<Characteristic, Notifier> notifiers = new LinkedHashMap<>();
  private @Kept byte @Nullable [] hashBeforeUpdate;

  public GattServer(ProfileContext context) {
    this.context = context;
    handles = new HandleMap(context.storage());
    database.add(BuiltInServices.attributes(context.adapter()));
    BuiltInServices.records().forEach(context::addRecord);
    Services<GattService> tracked = context.track(GattService.class, this::refresh);
    published = new Published<>(context, tracked::all, Layout::of, this::update);
  }

  public AttBearer.Side serve(AttBearer bearer) {
    Session session = new Session(context, bearer, database, this::linksChanged);
    sessions.add(session);
    return session;
  }

  /** Also runs when a characteristic has a value to send, which is by far the usual case. */
  public void refresh() {
    published.refresh();
    notifiers.values().forEach(Notifier::pump);
  }

  public void stop() {
    notifiers.values().forEach(Notifier::close);
    closeSessions("the profile gatt has stopped");
  }

  /** Prepares for an update, and returns whether that would cut nothing short. */
  public boolean windDown() {
    hashBeforeUpdate = database.hash();
    boolean ready = sessions.stream().allMatch(Session::isIdle);
    for (Notifier notifier : notifiers.values()) {
      ready &= notifier.windDown();
    }
    return ready;
  }

  /** The outboxes stay open, for the successor. */
  public void retire() {
    closeSessions("the profile gatt was updated; the value is on its way, but unconfirmed");
  }

  /** A service that has left meanwhile goes at the first {@link #refresh}, like any other. */
  @Override
  public void restored() {
    List<ServedService> before = List.copyOf(served.values());
    served.clear();
    for (ServedService each : before) {
      published.resume(each.layout().service());
      admit(each.layout(), each.reservation().key());
    }
    handles.save();
    linkIncludes();
    notifiers.values().forEach(Notifier::resume);
    // This version may lay the database out in another way.
    if (hashBeforeUpdate != null && !Arrays.equals(hashBeforeUpdate, database.hash())) {
      sessions.forEach(session -> session.databaseChanged(Range.ALL));
    }
    sessions.forEach(Session::resume);
  }

  public Map<String, Object> dump() {
    Map<String, Object> services = new TreeMap<>();
    served
        .values()
        .forEach(each -> services.put(each.range().toString(), Types.show(each.layout().uuid())));
    return Map.of("services", services, "clients", sessions.stream().map(Session::dump).toList());
  }

  private void closeSessions(String reason) {
    sessions.forEach(session -> session.close(new BluetoothException(Reason.NOT_READY, reason)));
  }

  private List<Sender> clients() {
    return sessions.stream().map(Session::sender).toList();
  }

  private void linksChanged() {
    sessions.removeIf(Session::isClosed);
    notifiers.values().forEach(Notifier::review);
  }

  private void update(List<GattService> withdrawn, List<Layout> offered) {
    List<ServedService> gone = withdrawn.stream().flatMap(each -> withdraw(each).stream()).toList();
    List<ServedService> come =
        offered.stream().flatMap(each -> admit(each, null).stream()).toList();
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
    come.forEach(
        each -> each.layout().senders().stream().map(notifiers::get).forEach(Notifier::review));
  }

  private Optional<ServedService> withdraw(GattService service) {
    ServedService gone = served.remove(service);
    if (gone != null) {
      gone.layout().senders().stream().map(notifiers::remove).forEach(Notifier::close);
      database.remove(gone.range());
      handles.release(gone.reservation());
    }
    return Optional.ofNullable(gone);
  }

  private Optional<ServedService> admit(Layout layout, @Nullable Long formerKey) {
    String name = "the GATT service " + Types.show(layout.uuid());
    ServedService added;
    try {
      layout.check(notifiers.keySet());
      added = new ServedService(layout, handles.take(layout, formerKey));
    } catch (RuntimeException e) {
      context.count("service-refused");
      LOG.log(Level.WARNING, "cannot serve " + name + ": " + e.getMessage());
      return Optional.empty();
    }
    Guarded<?> guard = context.guard(layout.service(), name);
    ServedService.Notifiers adder =
        (member, key, handle) ->
            notifiers.computeIfAbsent(
                member, same -> new Notifier(context, guard, this::clients, member, key, handle));
    database.add(added.attributes(new Handlers(context, guard), adder));
    served.put(layout.service(), added);
    return Optional.of(added);
  }

  /** Points every include at what is served now, and gives the services that have any. */
  private List<ServedService> linkIncludes() {
    List<ServedService> includers =
        served.values().stream().filter(service -> service.includeRange().isValid()).toList();
    if (!includers.isEmpty()) {
      Map<UUID, List<ServedService>> byUuid =
          served.values().stream().collect(Collectors.groupingBy(each -> each.layout().uuid()));
      for (ServedService includer : includers) {
        database.remove(includer.includeRange());
        database.add(includer.includes(byUuid));
      }
    }
    return includers;
  }

  private static Set<HandleMap.Reservation> reservations(List<ServedService> services) {
    return services.stream().map(ServedService::reservation).collect(Collectors.toSet());
  }
}
