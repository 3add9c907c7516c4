package bt.radio.air;

import bt.api.Address;
import bt.api.Scheduler;
import bt.hci.transport.HciPacket;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Model;
import bt.radio.air.chip.Signal;
import bt.radio.air.fault.Faults;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;

/**
 * The medium: every controller on it is in range of every other, and nothing is lost, unless its
 * {@link Faults} say otherwise.
 */
public final class Air {
  private final Chip.Medium medium;
  private final Map<Address, Controller> controllers = new HashMap<>();
  private final Map<Address, Faults> faults = new HashMap<>();

  /** The clock must run its tasks on the thread that owns this air. */
  public Air(Scheduler clock, Random random) {
    medium = new Chip.Medium(clock, random, new ArrayList<>());
  }

  /** Switches a controller on. What it tells its host goes to the consumer, which cannot block. */
  public Controller plugIn(Address address, Model model, Consumer<HciPacket> toHost) {
    Controller controller =
        new Controller(
            medium, address, model, faultsOf(address), toHost, () -> controllers.remove(address));
    controllers.put(address, controller);
    return controller;
  }

  /** They belong to the address, so they can be set before a controller is plugged in. */
  public Faults faultsOf(Address address) {
    return faults.computeIfAbsent(address, unused -> new Faults());
  }

  public void changeFaults(Address address, Consumer<Faults> change) {
    Faults its = faultsOf(address);
    boolean wasInRange = its.isInRange();
    medium.signal(Signal.RECEPTION_CHANGING);
    change.accept(its);
    Optional.ofNullable(controllers.get(address)).ifPresent(Controller::faultsChanged);
    if (its.isInRange() && !wasInRange) {
      medium.signal(Signal.SCAN_ENABLE_CHANGED);
      medium.signal(Signal.BACK_IN_RANGE);
      medium.signal(Signal.MAY_INITIATE);
    }
  }

  public void hardwareError(Address address, int code) {
    Optional.ofNullable(controllers.get(address)).ifPresent(found -> found.hardwareError(code));
  }
}
