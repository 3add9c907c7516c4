package bt.radio;

import bt.api.Address;
import bt.api.Scheduler;
import bt.api.Threads;
import bt.api.radio.ControllerFaults;
import bt.hci.transport.HciPort;
import bt.radio.air.Air;
import bt.radio.air.chip.Model;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One air with its thread, and the ports of the hosts that are on it. Safe on any thread. */
final class Radio implements AutoCloseable {
  /** A locally administered prefix, which belongs to no maker. */
  static final long ADDRESS_PREFIX = 0x02BD_0000_0000L;

  private final AirThread thread;
  private final Air air;
  private final ExecutorService deliveries =
      Executors.newCachedThreadPool(Threads.named("bt-radio-host"));
  private final Map<Address, VirtualPort> ports = new HashMap<>();
  private final Set<Address> unplugged = new HashSet<>();
  private boolean closed;

  /** Uses the system's clock if none is given. */
  Radio(@Nullable Scheduler clock) {
    thread = new AirThread(clock);
    air = new Air(thread, new SecureRandom());
  }

  /** A new controller with the wanted address or, if that is in use, the next that is free. */
  synchronized VirtualPort open(Address wanted, Model model, HciPort.Receiver receiver)
      throws IOException {
    if (closed) {
      throw new IOException("the virtual radio has stopped; start the bundle bt.radio");
    }
    Address address = firstFree(wanted);
    if (!isPluggedIn(address)) {
      throw new IOException("virtual controller " + address + " is unplugged");
    }
    VirtualPort port = new VirtualPort(address, receiver, thread, deliveries, () -> free(address));
    ports.put(address, port);
    port.plugInto(air, model);
    return port;
  }

  ControllerFaults faultsOf(Address address) {
    return new FaultSwitches(this, address);
  }

  void unplug(Address address) {
    VirtualPort port;
    synchronized (this) {
      unplugged.add(address);
      port = ports.get(address);
    }
    if (port != null) {
      port.fail("it was unplugged");
    }
  }

  synchronized void plugIn(Address address) {
    unplugged.remove(address);
  }

  synchronized boolean isPluggedIn(Address address) {
    return !unplugged.contains(address);
  }

  synchronized boolean isInUse(Address address) {
    return ports.containsKey(address);
  }

  /** Runs the task on the air's thread, behind all that hosts have sent so far. */
  void onAir(Consumer<Air> task) {
    thread.execute(() -> task.accept(air));
  }

  void later(Duration delay, Runnable task) {
    thread.schedule(delay, task);
  }

  @Override
  public void close() {
    List<VirtualPort> open;
    synchronized (this) {
      closed = true;
      open = List.copyOf(ports.values());
    }
    open.forEach(port -> port.fail("the radio has stopped"));
    thread.close();
    deliveries.shutdown();
  }

  private Address firstFree(Address wanted) {
    Address address = wanted;
    while (ports.containsKey(address)) {
      address = new Address(address.bits() + 1);
    }
    return address;
  }

  private synchronized void free(Address address) {
    ports.remove(address);
  }
}
