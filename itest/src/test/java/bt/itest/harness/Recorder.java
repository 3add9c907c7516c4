package bt.itest.harness;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterState;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.testkit.Await;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** Keeps the calls that an adapter's listener gets. They come a little after the change itself. */
public final class Recorder implements AdapterListener {
  private final List<AdapterState> states = new CopyOnWriteArrayList<>();
  private final List<AdapterState> classicStates = new CopyOnWriteArrayList<>();
  private final List<Device> devices = new CopyOnWriteArrayList<>();
  private final List<Event> events = new CopyOnWriteArrayList<>();

  @Override
  public void stateChanged(Adapter adapter, AdapterState from, AdapterState to) {
    classicStates.add(to);
  }

  @Override
  public void leStateChanged(Adapter adapter, AdapterState from, AdapterState to) {
    states.add(to);
  }

  @Override
  public void deviceChanged(Adapter adapter, Device device) {
    devices.add(device);
  }

  @Override
  public void event(Adapter adapter, Event event) {
    events.add(event);
  }

  /** Expects that the adapter has entered just these of the seven states, and forgets them. */
  public void expectStates(AdapterState... expected) {
    expect(() -> states, expected);
    states.subList(0, expected.length).clear();
  }

  /** Expects just these states from the listener method that knows only four. */
  public void expectClassicStates(AdapterState... expected) {
    expect(() -> classicStates, expected);
  }

  /** Expects that the bond with a device has gone from NONE through just these states. */
  public void expectBondStates(Address address, BondState... expected) {
    expect(() -> bondChanges(address), expected);
  }

  public List<Event> events() {
    return List.copyOf(events);
  }

  public List<Event> events(String type) {
    return events.stream().filter(event -> event.type().equals(type)).toList();
  }

  /** Waits for the first event of a type. */
  public Event awaitEvent(String type) {
    Await.until("the event " + type + " comes", () -> !events(type).isEmpty());
    return events(type).get(0);
  }

  private List<BondState> bondChanges(Address address) {
    List<BondState> changes = new ArrayList<>();
    BondState last = BondState.NONE;
    for (Device device : devices) {
      if (device.address().equals(address) && device.bondState() != last) {
        last = device.bondState();
        changes.add(last);
      }
    }
    return changes;
  }

  private static <T> void expect(Supplier<List<T>> heard, T[] expected) {
    try {
      Await.until("the listener has heard it all", () -> heard.get().size() >= expected.length);
    } finally {
      assertThat(List.copyOf(heard.get())).containsExactly(expected);
    }
  }
}
