package bt.testkit;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.profile.Endpoint;
import bt.api.profile.Storage;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A remote device that a test plays. */
public final class FakePeer implements Device {
  /** L2CAP's default. */
  public static final int DEFAULT_MTU = 672;

  private static final int FIXED_MTU = 65_535;

  private final FakeStack stack;
  private final Address address;
  private final List<ServiceRecord> records = new ArrayList<>();
  private final Set<String> quirks = new HashSet<>();
  private final Deque<FakeConnect> connects = new ArrayDeque<>();
  private final List<FakeChannel> channels = new ArrayList<>();
  private final Map<Integer, FakeChannel> fixedChannels = new HashMap<>();
  private final List<Runnable> heldSearches = new ArrayList<>();
  private final FakeStorage storage = new FakeStorage();
  private BondState bondState = BondState.BONDED;
  private @Nullable BluetoothException searchFailure;
  private Set<String> connectedProfiles = Set.of();
  private boolean holdsSearches;
  private boolean hasLeLink;
  private int leHolds;

  FakePeer(FakeStack stack, Address address) {
    this.stack = stack;
    this.address = address;
  }

  public FakePeer withRecord(ServiceRecord record) {
    records.add(record);
    return this;
  }

  public FakePeer withQuirk(String quirk) {
    quirks.add(quirk);
    return this;
  }

  /** A peer is bonded unless this says otherwise. */
  public FakePeer withBondState(BondState state) {
    bondState = state;
    return this;
  }

  /** Names the profiles of other bundles that are connected to it. No listener is told. */
  public FakePeer withConnectedProfiles(String... names) {
    connectedProfiles = Set.of(names);
    return this;
  }

  /** Makes every search of its records fail. */
  public FakePeer withSearchFailure(BluetoothException failure) {
    searchFailure = failure;
    return this;
  }

  /** Leaves searches of its records unanswered until {@link #answerSearches}. */
  public FakePeer holdSearches() {
    holdsSearches = true;
    return this;
  }

  public void answerSearches() {
    holdsSearches = false;
    heldSearches.forEach(Runnable::run);
    heldSearches.clear();
    stack.settle();
  }

  /**
   * Opens a channel with the default MTU, in the listener's mode. Fails the test if nobody listens.
   */
  public FakeChannel open(int psm) {
    return open(psm, DEFAULT_MTU);
  }

  /** Opens a channel on which the peer takes packets of up to this size. */
  public FakeChannel open(int psm, int mtu) {
    return open(Endpoint.l2cap(psm), mtu);
  }

  /** The same at the place of any protocol. */
  public FakeChannel open(Endpoint place, int mtu) {
    FakeLoans.Listener listener = stack.loans().listeners.get(place.toString());
    if (listener == null) {
      throw new AssertionError("nobody listens on " + place);
    }
    FakeChannel channel = newChannel(listener, mtu);
    stack.settle();
    return channel;
  }

  /** Brings up an LE link, unless there is one. Its fixed channels open as profiles take them. */
  public void connectLe() {
    if (!hasLeLink) {
      hasLeLink = true;
      stack.loans().listeners.values().forEach(this::offerFixed);
    }
    stack.settle();
  }

  /** A fixed channel of the LE link, which is brought up if need be. */
  public FakeChannel openFixed(int channelId) {
    connectLe();
    FakeChannel channel = fixedChannels.get(channelId);
    if (channel == null) {
      throw new AssertionError("nobody listens on fixed channel " + channelId);
    }
    return channel;
  }

  /** Whether a profile's request for a channel waits to be taken. */
  public boolean hasConnect() {
    stack.settle();
    return !connects.isEmpty();
  }

  /** The oldest request for a channel. Fails the test if there is none. */
  public FakeConnect takeConnect() {
    if (!hasConnect()) {
      throw new AssertionError("no channel to " + address + " was asked for");
    }
    return connects.remove();
  }

  /** Loses every link, and with them every channel. */
  public void dropLinks(String reason) {
    hasLeLink = false;
    fixedChannels.clear();
    stack.run(() -> channels.forEach(channel -> channel.loseLink(reason)));
  }

  /** The number of holds that profiles have on its LE link. */
  public int leHolds() {
    stack.settle();
    return leHolds;
  }

  Registration holdLeLink() {
    leHolds++;
    return () -> leHolds--;
  }

  /** The values stored for this device. */
  public Storage storage() {
    return storage;
  }

  @Override
  public Optional<String> alias() {
    return Optional.empty();
  }

  @Override
  public Optional<Instant> lastSeen() {
    return Optional.empty();
  }

  @Override
  public Map<String, ConnectionPolicy> policies() {
    return Map.of();
  }

  @Override
  public Map<String, ConnectionState> connections() {
    return connectedProfiles().stream()
        .collect(Collectors.toMap(name -> name, name -> ConnectionState.CONNECTED));
  }

  @Override
  public Address address() {
    return address;
  }

  @Override
  public Optional<String> name() {
    return Optional.empty();
  }

  @Override
  public int deviceClass() {
    return 0;
  }

  @Override
  public Set<UUID> uuids() {
    return records.stream()
        .flatMap(record -> record.serviceClasses().stream())
        .collect(Collectors.toUnmodifiableSet());
  }

  @Override
  public BondState bondState() {
    return bondState;
  }

  @Override
  public Set<Bearer> bearers() {
    return EnumSet.allOf(Bearer.class);
  }

  @Override
  public Set<Bearer> bonds() {
    return bondState == BondState.BONDED ? bearers() : Set.of();
  }

  @Override
  public boolean isConnected() {
    return hasLeLink || channels.stream().anyMatch(FakeChannel::isOpen);
  }

  /**
   * Only those of {@link #withConnectedProfiles}: see also {@link FakeProfileContext#isConnected}.
   */
  @Override
  public Set<String> connectedProfiles() {
    return connectedProfiles;
  }

  List<FakeChannel> channels() {
    return List.copyOf(channels);
  }

  boolean hasQuirk(String quirk) {
    return quirks.contains(quirk);
  }

  void asked(FakeConnect request) {
    connects.add(request);
  }

  FakeChannel newChannel(FakeLoans.Listener listener, int mtu) {
    FakeChannel channel = new FakeChannel(stack, listener, address, mtu);
    channels.add(channel);
    channel.announce();
    return channel;
  }

  void offerFixed(FakeLoans.Listener listener) {
    int channelId = listener.endpoint().place();
    FakeChannel present = fixedChannels.get(channelId);
    if (listener.endpoint().protocol().equals(Endpoint.FIXED)
        && hasLeLink
        && (present == null || !present.isOpen())) {
      FakeChannel channel = newChannel(listener, FIXED_MTU);
      channel.whenClosedLocally(this::dropLeLink);
      fixedChannels.put(channelId, channel);
    }
  }

  void searched(Runnable answer) {
    if (holdsSearches) {
      heldSearches.add(answer);
    } else {
      answer.run();
    }
  }

  List<ServiceRecord> recordsWith(UUID uuid) {
    if (searchFailure != null) {
      throw searchFailure;
    }
    DataElement wanted = new DataElement.Uuid(uuid);
    return records.stream()
        .filter(record -> mentions(record.attributes().values(), wanted))
        .toList();
  }

  private void dropLeLink() {
    hasLeLink = false;
    fixedChannels.values().forEach(channel -> channel.end("the link was dropped"));
    fixedChannels.clear();
  }

  private static boolean mentions(Collection<DataElement> elements, DataElement wanted) {
    return elements.stream()
        .anyMatch(item -> item.equals(wanted) || mentions(item.items(), wanted));
  }
}
