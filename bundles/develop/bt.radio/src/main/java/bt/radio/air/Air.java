package bt.radio.air;

import bt.api.Address;
import bt.api.Scheduler;
import bt.hci.transport.HciPacket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;

/**
 * The medium: every controller on it is in range of every other, and nothing is lost, unless its
 * {@link Faults} say otherwise.
 */
public final class Air {
  /** What every receiver measures, in dBm. */
  static final int RSSI = -50;

  /** What every transmitter sends with, in dBm. */
  static final int TX_POWER = 0;

  final Scheduler clock;
  final Random random;
  private final List<Controller> controllers = new ArrayList<>();
  private final Map<Address, Faults> faults = new HashMap<>();

  /** The clock must run its tasks on the thread that owns this air. */
  public Air(Scheduler clock, Random random) {
    this.clock = clock;
    this.random = random;
  }

  /** Switches a controller on. What it tells its host goes to the consumer, which cannot block. */
  public Chip plugIn(Address address, Model model, Consumer<HciPacket> toHost) {
    return new Chip(this, address, model, toHost);
  }

  /** They belong to the address, so they can be set before a controller is plugged in. */
  public Faults faultsOf(Address address) {
    return faults.computeIfAbsent(address, unused -> new Faults());
  }

  public void changeFaults(Address address, Consumer<Faults> change) {
    Faults its = faultsOf(address);
    boolean wasInRange = its.inRange;
    countTestPackets();
    change.accept(its);
    at(address).ifPresent(controller -> controller.chip.faultsChanged());
    if (its.inRange && !wasInRange) {
      scanningChanged();
      controllers.forEach(each -> advertisingAround(each).forEach(each.le.scanner::hear));
      retryLeConnections();
    }
  }

  public void hardwareError(Address address, int code) {
    at(address).ifPresent(controller -> controller.hardwareError(code));
  }

  private Optional<Controller> at(Address address) {
    return controllers.stream().filter(each -> each.chip.address.equals(address)).findAny();
  }

  void add(Controller controller) {
    controllers.add(controller);
  }

  void remove(Controller controller) {
    countTestPackets();
    controllers.remove(controller);
  }

  /** Brings test receivers up to date, before a change in what they can hear. */
  void countTestPackets() {
    controllers.forEach(controller -> controller.le.test.count());
  }

  /** Those that it can hear, and that can hear it. */
  List<Controller> othersThan(Controller controller) {
    return controller.chip.faults.inRange
        ? controllers.stream()
            .filter(other -> other != controller && other.chip.faults.inRange)
            .toList()
        : List.of();
  }

  /** Lets those who are looking for a device look again. */
  void scanningChanged() {
    for (Controller controller : controllers) {
      controller.inquiry.reportNewcomers();
      controller.pager.retry();
    }
  }

  List<AdvertisingSet> advertisingAround(Controller listener) {
    return othersThan(listener).stream()
        .flatMap(other -> other.le.advertiser.enabledSets().stream())
        .toList();
  }

  /** Lets those who wait for an LE peer try again. */
  void retryLeConnections() {
    controllers.forEach(controller -> controller.le.initiator.retry());
  }

  byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }
}
