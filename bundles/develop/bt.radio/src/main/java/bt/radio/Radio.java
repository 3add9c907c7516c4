package bt.radio;

import bt.api.Address;
import bt.api.Scheduler;
import bt.api.Threads;
import bt.api.radio.ControllerFaults;
import bt.hci.transport.HciPort;
import bt.radio.air.Air;
import bt.radio.air.chip.Model;
import bt.radio.air.fault.Faults;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One air with its thread, and the ports of the hosts that are on it. Safe on any thread. */
final class Radio implements AutoCloseable {
  /** A locally administered prefix, which belongs to no maker. */
  static final long ADDRESS_PREFIX = 0x02BD_0000_0000L;

  static final Duration LONGEST_DELAY = Duration.ofHours(1);
  static final int LAST_ERROR_CODE = 0xFF;

  /** A radio that has stopped runs nothing. */
  private static final int SECONDS_TO_DESCRIBE = 30;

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
    if (unplugged.contains(address)) {
      throw new IOException("virtual controller " + address + " is unplugged");
    }
    VirtualPort port = new VirtualPort(address, receiver, thread, deliveries, () -> free(address));
    ports.put(address, port);
    port.plugInto(air, model);
    return port;
  }

  ControllerFaults faultsOf(Address address) {
    return new Switches(address);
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

  /** Checks the faults that are asked of one controller, and queues them behind what hosts sent. */
  private final class Switches implements ControllerFaults {
    private final Address address;

    Switches(Address address) {
      this.address = address;
    }

    @Override
    public void seed(long seed) {
      change(faults -> faults.seed(seed));
    }

    @Override
    public void drop(Place place, double share) {
      checkShare(share);
      change(faults -> faults.drop(place, share));
    }

    @Override
    public void corrupt(Place place, double share) {
      checkShare(share);
      change(faults -> faults.corrupt(place, share));
    }

    @Override
    public void delay(Place place, Duration delay) {
      check(
          !delay.isNegative() && delay.compareTo(LONGEST_DELAY) <= 0,
          "a delay lies between none and an hour");
      change(faults -> faults.delay(place, delay));
    }

    @Override
    public void stall(Place place, boolean stalled) {
      change(faults -> faults.stall(place, stalled));
    }

    @Override
    public void limitAirRate(int bytesPerSecond) {
      check(bytesPerSecond >= 0, "a rate cannot be negative");
      change(faults -> faults.limitAirRate(bytesPerSecond));
    }

    @Override
    public void unplug() {
      VirtualPort port;
      synchronized (Radio.this) {
        unplugged.add(address);
        port = ports.get(address);
      }
      if (port != null) {
        port.fail("it was unplugged");
      }
    }

    @Override
    public void plugIn() {
      synchronized (Radio.this) {
        unplugged.remove(address);
      }
    }

    @Override
    public void setInRange(boolean inRange) {
      change(faults -> faults.setInRange(inRange));
    }

    @Override
    public void hardwareError(int code) {
      check(code >= 0 && code <= LAST_ERROR_CODE, "a hardware error's code lies between 0 and 255");
      thread.execute(() -> air.hardwareError(address, code));
    }

    @Override
    public void clear() {
      change(Faults::clear);
      plugIn();
    }

    @Override
    public CompletableFuture<Map<String, Object>> describe() {
      Map<String, Object> described = new LinkedHashMap<>();
      described.put("address", address.toString());
      synchronized (Radio.this) {
        described.put("in_use", ports.containsKey(address));
        described.put("plugged_in", !unplugged.contains(address));
      }
      CompletableFuture<Map<String, Object>> result = new CompletableFuture<>();
      thread.execute(
          () -> {
            described.putAll(air.faultsOf(address).describe());
            // Whatever the caller chains on must not hold the air up.
            result.completeAsync(() -> described);
          });
      return result.orTimeout(SECONDS_TO_DESCRIBE, TimeUnit.SECONDS);
    }

    private void change(Consumer<Faults> change) {
      thread.execute(() -> air.changeFaults(address, change));
    }

    private static void checkShare(double share) {
      check(share >= 0 && share <= 1, "a share lies between 0 and 1");
    }

    private static void check(boolean condition, String rule) {
      if (!condition) {
        throw new IllegalArgumentException(rule);
      }
    }
  }
}
