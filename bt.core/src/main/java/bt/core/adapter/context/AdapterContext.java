package bt.core.adapter.context;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.PairingAgent;
import bt.api.profile.Services;
import bt.core.device.PairingQuestions;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import bt.core.runtime.Gate;
import bt.core.runtime.Pools;
import bt.core.runtime.StackThread;
import bt.core.runtime.TrafficMeter;
import bt.core.runtime.Whiteboard;
import bt.hci.chip.ChipDriver;
import bt.hci.transport.Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the parts of an adapter share from its creation to its end, whatever its state. */
public final class AdapterContext {
  public final String id;
  public final StackThread thread;

  /** The stack thread, which holds its tasks back until the adapter has begun. */
  public final Gate untilBegun;

  /** Writes the store's files, one at a time. */
  public final ExecutorService disk;

  /** The adapter as the bundle with a symbolic name has it. */
  public final Function<String, Adapter> adapterFor;

  public final Whiteboard whiteboard;
  public final Counters counters = new Counters();
  public final TrafficMeter traffic = new TrafficMeter();
  public final Capture capture = new Capture();
  public final Callbacks callbacks;
  public final EventDispatcher events;
  public final Services<ChipDriver> chipDrivers;

  private final List<Registration> trackers = new ArrayList<>();
  private final Services<PairingAgent> agents;
  private final Whiteboard.Tracked<Transport> transports;
  private volatile AdapterConfig config;
  private volatile boolean following;

  public AdapterContext(
      AdapterConfig config,
      Optional<Scheduler> clock,
      Whiteboard whiteboard,
      Function<String, Adapter> adapterFor,
      Runnable transportsChanged) {
    this.id = config.id;
    this.config = config;
    this.whiteboard = whiteboard;
    this.adapterFor = adapterFor;
    thread = new StackThread(id, clock);
    untilBegun = new Gate(thread, true);
    disk = Pools.serial("bt-store-" + id);
    callbacks = new Callbacks(thread.workers(), counters);
    events = new EventDispatcher(adapterFor, track(AdapterListener.class, () -> {}), callbacks);
    chipDrivers = track(ChipDriver.class, () -> {});
    agents = track(PairingAgent.class, () -> {});
    transports = track(Transport.class, onStack(transportsChanged));
  }

  public AdapterConfig config() {
    return config;
  }

  public void setConfig(AdapterConfig next) {
    config = next;
  }

  /** Follows services until the adapter's end. Calls back on the thread that changed them. */
  public <T> Whiteboard.Tracked<T> track(Class<T> type, Runnable changed) {
    Whiteboard.Tracked<T> tracked = whiteboard.track(type, changed);
    trackers.add(tracked);
    return tracked;
  }

  /**
   * A callback that moves to the stack thread, and does nothing before the start or after the end.
   */
  public Runnable onStack(Runnable changed) {
    return () -> {
      if (following) {
        untilBegun.execute(changed);
      }
    };
  }

  /** Whether changes of services count. */
  public boolean isFollowing() {
    return following;
  }

  public void setFollowing(boolean following) {
    this.following = following;
  }

  public void close() {
    trackers.forEach(Registration::close);
    disk.shutdown();
    thread.shutDown();
  }

  /** For callbacks whose bundle is not known. It has the rights that every bundle has. */
  public Adapter adapter() {
    return adapterFor.apply("");
  }

  public PairingAgent agent() {
    return agents.first().orElseGet(() -> PairingQuestions.unattended(config.core.pairing_pin()));
  }

  /** The transport for the setting, if a bundle offers one. */
  public Optional<Transport> transport() {
    String scheme = config.core.transport().split("[:,]", 2)[0];
    return transports.entries().stream()
        .filter(entry -> schemesOf(entry).anyMatch(scheme::equalsIgnoreCase))
        .map(Whiteboard.Entry::service)
        .findFirst();
  }

  public BluetoothException noTransport() {
    String known =
        transports.entries().stream()
            .flatMap(AdapterContext::schemesOf)
            .sorted()
            .collect(Collectors.joining(", "));
    return new BluetoothException(
        BluetoothException.Reason.INVALID,
        "no bundle offers the transport '%s'; %s"
            .formatted(
                config.core.transport(),
                known.isEmpty() ? "install one" : "it must begin with one of " + known));
  }

  private static Stream<String> schemesOf(Whiteboard.Entry<Transport> entry) {
    return Stream.ofNullable(entry.properties().get(Transport.SCHEME))
        .map(AdapterConfig::asText)
        .flatMap(text -> Stream.of(text.split(",")));
  }
}
