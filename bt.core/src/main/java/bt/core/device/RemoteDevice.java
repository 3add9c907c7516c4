package bt.core.device;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Registration;
import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.core.store.Document;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LinkControl.PageHint;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All that is known about one remote device. It changes on the stack thread; other threads read its
 * {@link #snapshot} and its {@link #document}.
 */
public final class RemoteDevice {
  private static final String NAME = "name";
  private static final String ALIAS = "alias";
  private static final String LAST_SEEN = "last-seen";
  private static final String POLICIES = "policies";
  private static final String CLASS = "class";
  private static final String UUIDS = "uuids";
  private static final String LINK_KEY = "classic.key";
  private static final String LINK_KEY_TYPE = "classic.key-type";
  private static final String LE_ADDRESS_TYPE = "le.address-type";
  private static final String LE_SERVICES = "le.services";
  private static final String RANDOM = "random";

  private record Snapshot(
      Address address,
      Optional<String> name,
      Optional<String> alias,
      int deviceClass,
      Set<UUID> uuids,
      Optional<Instant> lastSeen,
      Set<Bearer> bearers,
      BondState bondState,
      Set<Bearer> bonds,
      boolean isConnected,
      Set<String> connectedProfiles,
      Map<String, ConnectionState> connections,
      Map<String, ConnectionPolicy> policies)
      implements Device {}

  private final Address address;
  private final Document document;
  private final Consumer<Device> changed;
  private final Runnable bondChanged;
  private final Set<Bearer> links = EnumSet.noneOf(Bearer.class);

  /** A name is here twice while one version of a profile takes over from another. */
  private final List<String> profiles = new ArrayList<>();

  /** The profiles that our side is connecting or disconnecting. */
  private final Map<String, ConnectionState> changing = new HashMap<>();

  private Optional<Instant> lastSeen;
  private PageHint pageHint = PageHint.NONE;

  private boolean pairing;
  private boolean keyMissing;
  private volatile Device snapshot;

  /** Throws {@link IllegalArgumentException} if the document is damaged. */
  RemoteDevice(Address address, Document document, Consumer<Device> changed, Runnable bondChanged) {
    this.address = address;
    this.document = document;
    this.bondChanged = bondChanged;
    this.changed = changed;
    linkKey();
    leBond();
    leServices();
    this.lastSeen = document.get(LAST_SEEN).map(Long::parseLong).map(Instant::ofEpochMilli);
    this.snapshot = takeSnapshot();
  }

  public Address address() {
    return address;
  }

  public Device snapshot() {
    return snapshot;
  }

  /** Its stored values. They are on disk while it has a bond, an alias or a policy. */
  public Document document() {
    return document;
  }

  /** Whether it has a bond on either bearer, on disk or not. */
  public boolean hasKeys() {
    return !snapshot.bonds().isEmpty();
  }

  public Optional<LinkKey> linkKey() {
    return document
        .getBytes(LINK_KEY)
        .map(key -> new LinkKey(key, Integer.parseInt(document.get(LINK_KEY_TYPE).orElse(""))));
  }

  public Optional<LeBond> leBond() {
    return LeBond.read(document);
  }

  /** Its address as LE knows it. */
  public LeAddress leAddress() {
    return new LeAddress(address, document.get(LE_ADDRESS_TYPE).equals(Optional.of(RANDOM)));
  }

  public void setLeAddressType(boolean random) {
    update(LE_ADDRESS_TYPE, random ? RANDOM : "public");
  }

  public boolean isKeyMissing() {
    return keyMissing;
  }

  public PageHint pageHint() {
    return pageHint;
  }

  public void setPageHint(PageHint hint) {
    pageHint = hint;
  }

  public void setName(String name) {
    if (!name.isEmpty()) {
      update(NAME, name);
    }
  }

  /** Zero is what a controller gives that has not learnt the class, so it replaces no other. */
  public void setDeviceClass(int deviceClass) {
    if (deviceClass != 0 || document.get(CLASS).isEmpty()) {
      update(CLASS, "%06x".formatted(deviceClass));
    }
  }

  public void setUuids(Set<UUID> uuids) {
    update(UUIDS, joined(uuids));
  }

  /** The services that it offered over LE when a profile last needed to know. */
  public Set<UUID> leServices() {
    return uuidsIn(LE_SERVICES);
  }

  public void setLeServices(Set<UUID> services) {
    update(LE_SERVICES, joined(services));
  }

  /** Completes, on any thread, once it is on disk. */
  public CompletableFuture<Void> setAlias(String alias) {
    return choose(ALIAS, alias);
  }

  /** Completes, on any thread, once it is on disk. */
  public CompletableFuture<Void> setPolicy(String profile, ConnectionPolicy policy) {
    return choose(POLICIES, Policies.with(snapshot.policies(), profile, policy));
  }

  /**
   * It has been heard. That reaches the disk only with a link's start or end, to spare the flash.
   */
  public void noteSeen() {
    Optional<Instant> now = Optional.of(Instant.now().truncatedTo(ChronoUnit.MINUTES));
    if (!now.equals(lastSeen)) {
      lastSeen = now;
      publish();
    }
  }

  public void setLinked(Bearer bearer, boolean linked) {
    include(links, bearer, linked);
    noteSeen();
    lastSeen.ifPresent(time -> document.put(LAST_SEEN, Long.toString(time.toEpochMilli())));
  }

  /**
   * Shows a profile as CONNECTING or DISCONNECTING, where that applies, until the result is closed.
   */
  public Registration show(String profile, ConnectionState state) {
    changing.put(profile, state);
    publish();
    return () -> {
      changing.remove(profile, state);
      publish();
    };
  }

  public void setProfileConnected(String profile, boolean connected) {
    include(profiles, profile, connected);
  }

  public void setPairing(boolean pairing) {
    this.pairing = pairing;
    publish();
  }

  /** Notes whether the device has lost its half of the bond, and returns whether that is news. */
  public boolean setKeyMissing(boolean missing) {
    boolean news = missing != keyMissing;
    keyMissing = missing;
    return news;
  }

  /** Stores a Classic bond. Completes, on any thread, once it is on disk. */
  public CompletableFuture<Void> bond(LinkKey key) {
    String value = HexFormat.of().formatHex(key.value());
    return bond(Map.of(LINK_KEY, value, LINK_KEY_TYPE, Integer.toString(key.type())));
  }

  /** Stores an LE bond. Completes, on any thread, once it is on disk. */
  public CompletableFuture<Void> bond(LeBond keys) {
    return bond(keys.toValues());
  }

  private CompletableFuture<Void> bond(Map<String, String> keys) {
    document.putAll(keys);
    return keysChanged(document.keep());
  }

  private CompletableFuture<Void> keysChanged(CompletableFuture<Void> written) {
    keyMissing = false;
    bondChanged.run();
    publish();
    return written;
  }

  /** Shows a bond whose first write had failed, now that it is on disk. */
  public void noteWritten() {
    publish();
  }

  /** Erases the bond and all stored values. How to find it again stays in memory. */
  public CompletableFuture<Void> forget() {
    Map<String, String> harmless = new HashMap<>(document.values());
    harmless.keySet().retainAll(Set.of(NAME, CLASS, LE_ADDRESS_TYPE));
    if (snapshot.bearers().contains(Bearer.CLASSIC)) {
      // Without any class it would count as met on LE alone, and be paired there next time.
      harmless.putIfAbsent(CLASS, "000000");
    }
    CompletableFuture<Void> erased = document.erase();
    document.putAll(harmless);
    return keysChanged(erased);
  }

  /** Takes over what was known under a private address, where it has nothing of its own. */
  void absorb(RemoteDevice former) {
    Map<String, String> values = new HashMap<>(former.document.values());
    values.keySet().removeIf(key -> key.startsWith("le.") || key.startsWith("classic."));
    values.keySet().removeAll(document.values().keySet());
    document.putAll(values);
    publish();
    if (former.isWorthKeeping()) {
      // Or its alias and policies would come back at the next start, as a second device.
      document.keep().thenCompose(unused -> former.document.unkeep());
    }
  }

  /** Whether nothing would be lost if it were dropped from memory. */
  boolean isPassing() {
    return snapshot.bondState() == BondState.NONE && !snapshot.isConnected() && !isWorthKeeping();
  }

  private boolean isWorthKeeping() {
    return hasKeys() || snapshot.alias().isPresent() || !snapshot.policies().isEmpty();
  }

  /** Stores a user's choice, or removes it if it is empty. */
  private CompletableFuture<Void> choose(String key, String value) {
    if (value.isEmpty()) {
      document.remove(key);
    } else {
      document.put(key, value);
    }
    publish();
    return isWorthKeeping() ? document.keep() : document.unkeep();
  }

  private Map<String, ConnectionState> connections() {
    Map<String, ConnectionState> connections = new TreeMap<>();
    changing.forEach(
        (profile, state) -> {
          if (profiles.contains(profile) == (state == ConnectionState.DISCONNECTING)) {
            connections.put(profile, state);
          }
        });
    profiles.forEach(profile -> connections.putIfAbsent(profile, ConnectionState.CONNECTED));
    return Collections.unmodifiableMap(connections);
  }

  private void update(String key, String value) {
    if (!document.get(key).equals(Optional.of(value))) {
      document.put(key, value);
      publish();
    }
  }

  private <T> void include(Collection<T> set, T member, boolean included) {
    if (included ? set.add(member) : set.remove(member)) {
      publish();
    }
  }

  private void publish() {
    Device next = takeSnapshot();
    if (!next.equals(snapshot)) {
      snapshot = next;
      changed.accept(next);
    }
  }

  private Device takeSnapshot() {
    Set<Bearer> bonds = bearers(document.get(LINK_KEY).isPresent(), LeBond.isIn(document));
    boolean classic =
        Stream.of(LINK_KEY, CLASS, UUIDS).anyMatch(key -> document.get(key).isPresent())
            || links.contains(Bearer.CLASSIC);
    // A key that the disk has refused serves until the next restart, but is no bond to rely on.
    boolean stored =
        (bonds.contains(Bearer.CLASSIC) && document.isOnDisk(LINK_KEY))
            || LeBond.isOnDisk(document);
    BondState settled = stored ? BondState.BONDED : BondState.NONE;
    return new Snapshot(
        address,
        document.get(NAME),
        document.get(ALIAS),
        Integer.parseInt(document.get(CLASS).orElse("0"), 16),
        uuidsIn(UUIDS),
        lastSeen,
        bearers(classic, bonds.contains(Bearer.LE) || document.get(LE_ADDRESS_TYPE).isPresent()),
        pairing ? BondState.BONDING : settled,
        bonds,
        !links.isEmpty(),
        Collections.unmodifiableSet(new TreeSet<>(profiles)),
        connections(),
        Policies.parse(document.get(POLICIES).orElse("")));
  }

  private Set<UUID> uuidsIn(String key) {
    Set<UUID> uuids = new TreeSet<>();
    Stream.of(document.get(key).orElse("").split(","))
        .filter(text -> !text.isEmpty())
        .map(UUID::fromString)
        .forEach(uuids::add);
    return Collections.unmodifiableSet(uuids);
  }

  private static String joined(Set<UUID> uuids) {
    return uuids.stream().map(UUID::toString).sorted().collect(Collectors.joining(","));
  }

  private static Set<Bearer> bearers(boolean classic, boolean le) {
    Set<Bearer> bearers = EnumSet.allOf(Bearer.class);
    bearers.removeIf(bearer -> bearer == Bearer.LE ? !le : !classic);
    return Collections.unmodifiableSet(bearers);
  }
}
