package bt.itest.harness;

import bt.api.Address;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.radio.ControllerFaults;
import bt.api.radio.RadioFaults;
import bt.testkit.Await;
import bt.testkit.framework.Testbed;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One adapter under test, with its configuration, its listener and the tap on its controller. */
public final class Node {
  private final Rig rig;
  private final String id;
  private final Tap tap;
  private final Recorder heard = new Recorder();
  private final Map<String, String> settings = new HashMap<>();
  private Adapter adapter;

  Node(Rig rig, String id, Tap tap) {
    this.rig = rig;
    this.id = id;
    this.tap = tap;
    publish(AdapterListener.class, heard);
  }

  public Adapter adapter() {
    return adapter;
  }

  public AdapterStatus status() {
    return adapter.status();
  }

  public Address address() {
    return status().address().orElseThrow();
  }

  public Tap tap() {
    return tap;
  }

  /** Makes its controller misbehave. */
  public ControllerFaults faults() {
    return rig.service(RadioFaults.class, "(objectClass=*)").controller(id);
  }

  /** What the adapter has told its listeners. */
  public Recorder heard() {
    return heard;
  }

  /** Changes settings, each given as KEY=VALUE, and waits until the adapter has them. */
  public void set(String... changes) {
    configure(List.of(changes));
    Await.until(
        id + " has its settings",
        () ->
            settings.entrySet().stream()
                .allMatch(
                    entry ->
                        adapter
                            .settings()
                            .get(entry.getKey())
                            .orElse("")
                            .equals(entry.getValue())));
  }

  /** Publishes a service for this adapter alone. */
  public <T> Registration publish(Class<T> type, T service) {
    return rig.publish(type, service, Map.of(Adapter.ID, id));
  }

  /** Waits for a service that this adapter, or a profile on it, publishes. */
  public <T> T service(Class<T> type) {
    return rig.service(type, filter());
  }

  public <T> List<T> services(Class<T> type) {
    return rig.services(type, filter());
  }

  public void awaitState(AdapterState state) {
    Await.until(id + " is " + state, () -> status().state() == state);
  }

  public Optional<ProfileStatus> profile(String name) {
    return status().profiles().stream().filter(profile -> profile.name().equals(name)).findFirst();
  }

  public ProfileStatus awaitProfile(String name, ProfileStatus.State state) {
    Await.until(name + " is " + state + " on " + id, () -> profiles(state).contains(name));
    return profile(name).orElseThrow();
  }

  /** The names of the profiles in this state. */
  public List<String> profiles(ProfileStatus.State state) {
    return status().profiles().stream()
        .filter(profile -> profile.state() == state)
        .map(ProfileStatus::name)
        .toList();
  }

  public BondState bondWith(Node other) {
    return adapter.device(other.address()).map(Device::bondState).orElse(BondState.NONE);
  }

  public boolean isLinkedTo(Node other) {
    return adapter.device(other.address()).filter(Device::isConnected).isPresent();
  }

  public Set<String> profilesConnectedTo(Node other) {
    return adapter.device(other.address()).map(Device::connectedProfiles).orElse(Set.of());
  }

  public void openPairingWindow() {
    Await.result(adapter.openPairingWindow(Duration.ofMinutes(2)));
  }

  /** Bonds with the other adapter, in a pairing window that is closed again. */
  public void pairWith(Node other) {
    Testbed.pair(adapter, other.adapter, adapter::pair);
  }

  /** Drops the link, and waits until both ends know. */
  public void disconnectFrom(Node other) {
    Await.result(adapter.disconnect(other.address()));
    Await.until("the link is down", () -> !isLinkedTo(other) && !other.isLinkedTo(this));
  }

  /** Returns once the stack and each profile have done the work that they had been given. */
  public void settle() {
    Await.result(adapter.dump());
  }

  /** Destroys the adapter and makes a new one, which has only the store to go by. */
  public void restart() {
    remove();
    create(List.of());
    Await.result(adapter.enable());
  }

  /** Deletes the adapter's configuration, and waits until it has let its controller go. */
  public void remove() {
    rig.testbed().remove(id);
    Await.until(id + " is gone", () -> services(Adapter.class).isEmpty() && !tap.isOpen());
  }

  void create(List<String> firstSettings) {
    configure(firstSettings);
    adapter = service(Adapter.class);
  }

  private void configure(List<String> changes) {
    settings.putAll(Testbed.settings(changes));
    rig.testbed().configure(id, settings);
  }

  private String filter() {
    return Testbed.filter(id);
  }
}
