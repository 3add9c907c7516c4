package bt.testkit;

import bt.api.Address;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.Event;
import bt.api.internal.AudioOrder;
import bt.api.manage.AudioDevices;
import bt.api.profile.Endpoint;
import bt.api.profile.Profile;
import bt.api.profile.Storage;
import bt.api.sdp.ServiceRecord;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Stands in for the core under the profiles of one family, on the test's own thread.
 *
 * <pre>{@code
 * FakeStack stack = new FakeStack();
 * FakeProfileContext context = stack.start(new EchoProfile());
 * FakeChannel channel = stack.peer(address).open(0x1001);
 * channel.receive("01 02");
 * assertThat(channel.takeHex()).isEqualTo("0102");
 * }</pre>
 *
 * <p>Callbacks are queued, never re-entrant. Whatever a test does through these fakes runs the
 * queue dry before it returns; after calling a profile directly, call {@link #settle}. What would
 * fail the profile is thrown at the test.
 */
public final class FakeStack {
  private static final int ENDLESS = 1_000_000;

  private final ManualScheduler clock = new ManualScheduler();
  private final Deque<Runnable> tasks = new ArrayDeque<>();
  private final Map<Address, FakePeer> peers = new LinkedHashMap<>();
  private final Map<String, String> settings = new HashMap<>();
  private final Map<String, Integer> counters = new HashMap<>();
  private final List<Event> events = new ArrayList<>();
  private final List<FakeProfileContext> contexts = new ArrayList<>();
  private final Adapter adapter = FakeAdapter.of(settings, peers);
  private final FakeRegistry registry = new FakeRegistry();
  private final FakeLoans loans = new FakeLoans();

  private final AudioOrder audioDevices = new AudioOrder();
  private final IdentityHashMap<Object, FakeGuard.Calls> calls = new IdentityHashMap<>();
  private final FakeStorage storage = new FakeStorage();
  private FakeFamily family = new FakeFamily(this, false);
  private boolean settling;

  /** Here every profile counts as an audio profile. */
  public FakeStack() {
    registry.add(AudioDevices.class, audioDevices, 0);
  }

  /** Starts a profile in a scope of its own. */
  public FakeProfileContext start(Profile profile) {
    return family.start(profile);
  }

  /**
   * Updates the running profiles, in the order in which they were started, to these.
   *
   * @return the successors' contexts
   */
  public List<FakeProfileContext> swap(Profile... successors) {
    return beginSwap(successors).park().finish();
  }

  /** Like {@link #swap}, step by step. The successors start dormant; the old profiles run on. */
  public FakeSwap beginSwap(Profile... successors) {
    return new FakeSwap(this, family, List.of(successors));
  }

  /** The device with this address, which comes into being when it is first named. */
  public FakePeer peer(Address address) {
    return peers.computeIfAbsent(address, key -> new FakePeer(this, key));
  }

  /** Runs every callback that waits, and those that they cause. Inside one, does nothing. */
  public void settle() {
    if (settling) {
      return;
    }
    settling = true;
    try {
      for (int done = 0; !tasks.isEmpty(); done++) {
        if (done == ENDLESS) {
          throw new AssertionError("the profile keeps itself busy for ever");
        }
        tasks.remove().run();
      }
    } finally {
      settling = false;
    }
  }

  /** Runs a task as if on the profile's thread, then settles. */
  public void run(Runnable task) {
    post(task);
    settle();
  }

  /** Moves time on, and settles at each timer's moment. */
  public void advance(Duration time) {
    settle();
    clock.advance(time);
  }

  public ManualScheduler clock() {
    return clock;
  }

  /** Changes a setting of the adapter, and tells the running profiles. */
  public void set(String key, String value) {
    settings.put(key, value);
    contexts.forEach(context -> context.post(() -> context.running().settingsChanged()));
    settle();
  }

  /** Publishes an application's service. */
  public <T> Registration addService(Class<T> type, T service) {
    return addService(type, service, 0);
  }

  /** Publishes an application's service with a ranking. */
  public <T> Registration addService(Class<T> type, T service, int ranking) {
    Registration added = registry.add(type, service, ranking);
    settle();
    return () -> run(added::close);
  }

  /** The first service of this type, such as one that a profile has published. */
  public <T> Optional<T> service(Class<T> type) {
    return registry.all(type).stream().findFirst();
  }

  /** The SDP records that are being served. */
  public List<ServiceRecord> records() {
    return List.copyOf(loans.records);
  }

  /** The service class bits that are set. */
  public int serviceClassBits() {
    return loans.classBits.stream().reduce(0, (all, bits) -> all | bits);
  }

  public boolean isListening(int psm) {
    return isListening(Endpoint.l2cap(psm));
  }

  public boolean isListening(Endpoint place) {
    return loans.listeners.containsKey(place.toString());
  }

  /**
   * Makes the service's next {@link bt.api.profile.Guarded guarded} call block until the result is
   * closed. It is overdue after a second on this stack's clock.
   */
  public Registration block(Object service) {
    return callsTo(service).block();
  }

  /** Every event emitted so far. */
  public List<Event> events() {
    return List.copyOf(events);
  }

  /** The events of one type emitted so far. */
  public List<Event> events(String type) {
    return events.stream().filter(event -> event.type().equals(type)).toList();
  }

  /** A counter, summed over all scopes. Packets that were dropped count as "malformed". */
  public int counter(String name) {
    return counters.getOrDefault(name, 0);
  }

  /** The adapter's stored values. All profiles here share them, and they outlive a restart. */
  public Storage storage() {
    return storage;
  }

  FakeProfileContext newContext(FakeFamily owner) {
    FakeProfileContext context = new FakeProfileContext(this, owner);
    contexts.add(context);
    return context;
  }

  FakeGuard.Calls callsTo(Object service) {
    return calls.computeIfAbsent(service, unused -> new FakeGuard.Calls(this));
  }

  void connectionChanged(Address device) {
    audioDevices.setConnected(
        device, contexts.stream().anyMatch(context -> context.isConnected(device)));
  }

  FakeFamily family() {
    return family;
  }

  void alias(Address former, Address identity) {
    peers.put(former, peer(identity));
  }

  void post(Runnable task) {
    tasks.add(task);
  }

  void emit(Event event) {
    events.add(event);
  }

  void count(String counter) {
    counters.merge(counter, 1, Integer::sum);
  }

  Collection<FakePeer> peers() {
    return peers.values().stream().distinct().toList();
  }

  Adapter adapter() {
    return adapter;
  }

  FakeRegistry registry() {
    return registry;
  }

  FakeLoans loans() {
    return loans;
  }

  void succeededBy(FakeFamily next) {
    family = next;
    contexts.removeIf(FakeProfileContext::isStopped);
  }
}
