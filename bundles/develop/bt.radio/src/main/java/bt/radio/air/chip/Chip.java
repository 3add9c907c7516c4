package bt.radio.air.chip;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.radio.air.fault.Faults;
import bt.radio.air.hci.Hci;
import bt.radio.air.hci.HostQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;

/**
 * What the parts of a controller stand on from one reset to the next: its HCI, timers that end with
 * it, and its place among the others on the air.
 */
public final class Chip extends Hci implements Scheduler {
  /** What every receiver measures, in dBm. */
  public static final int RSSI = -50;

  /** What every transmitter sends with, in dBm. */
  public static final int TX_POWER = 0;

  public static final Duration SLOT = Duration.ofNanos(625_000);

  /** What all chips share. The list has those that are on, in the order in which they came. */
  public record Medium(Scheduler clock, Random random, List<Chip> chips) {
    public void signal(Signal signal) {
      chips.forEach(chip -> chip.signal(signal));
    }
  }

  private final Medium medium;
  private final Address address;
  private final Model model;
  private final Faults faults;
  private final Identity identity;
  private final Map<Class<?>, Object> exposed = new HashMap<>();
  private final Map<Signal, List<Runnable>> listeners = new EnumMap<>(Signal.class);
  private final Map<Object, Registration> timers = new HashMap<>();

  public Chip(Medium medium, Address address, Model model, Faults faults, HostQueue host) {
    super(host, address, model.le());
    this.medium = medium;
    this.address = model.hasAddress() ? address : new Address(0);
    this.model = model;
    this.faults = faults;
    this.identity = new Identity(this, model, this.address);
    medium.chips().add(this);
  }

  /** The public address, which is all zeros if there is none. */
  public Address address() {
    return address;
  }

  public Model model() {
    return model;
  }

  public Faults faults() {
    return faults;
  }

  public Identity identity() {
    return identity;
  }

  public Random random() {
    return medium.random();
  }

  /** Lets other chips reach a part of this one. */
  public <T> void expose(Class<T> type, T part) {
    exposed.put(type, part);
  }

  /** A part that this chip is known to expose. */
  public <T> T part(Class<T> type) {
    return type.cast(Objects.requireNonNull(exposed.get(type)));
  }

  /** That part of each other chip that has it, can be heard, and can hear this one. */
  public <T> List<T> inRange(Class<T> type) {
    return medium.chips().stream()
        .filter(other -> other != this && other.exposed.containsKey(type))
        .filter(other -> faults.isInRange() && other.faults.isInRange())
        .map(other -> other.part(type))
        .toList();
  }

  public void when(Signal signal, Runnable listener) {
    listeners.computeIfAbsent(signal, unused -> new ArrayList<>()).add(listener);
  }

  public void signal(Signal signal) {
    listeners.getOrDefault(signal, List.of()).forEach(Runnable::run);
  }

  public void signalAll(Signal signal) {
    medium.signal(signal);
  }

  @Override
  public long nanos() {
    return medium.clock().nanos();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    Object key = new Object();
    Runnable ring =
        () -> {
          timers.remove(key);
          task.run();
        };
    Registration timer = medium.clock().schedule(delay, ring);
    timers.put(key, timer);
    return () -> {
      timers.remove(key);
      timer.close();
    };
  }

  @Override
  public void powerOff() {
    super.powerOff();
    signalAll(Signal.RECEPTION_CHANGING);
    medium.chips().remove(this);
    signal(Signal.CONTACT_LOST);
    timers.values().forEach(Registration::close);
  }
}
