package bt.radio;

import bt.api.Address;
import bt.api.radio.ControllerFaults;
import bt.radio.air.fault.Faults;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Checks the faults that are asked of one controller, and carries them to the air's thread. */
final class FaultSwitches implements ControllerFaults {
  static final Duration LONGEST_DELAY = Duration.ofHours(1);
  static final int LAST_ERROR_CODE = 0xFF;

  /** A radio that has stopped runs nothing. */
  private static final int SECONDS_TO_DESCRIBE = 30;

  private final Radio radio;
  private final Address address;

  FaultSwitches(Radio radio, Address address) {
    this.radio = radio;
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
    radio.unplug(address);
  }

  @Override
  public void plugIn() {
    radio.plugIn(address);
  }

  @Override
  public void setInRange(boolean inRange) {
    change(faults -> faults.setInRange(inRange));
  }

  @Override
  public void hardwareError(int code) {
    check(code >= 0 && code <= LAST_ERROR_CODE, "a hardware error's code lies between 0 and 255");
    radio.onAir(air -> air.hardwareError(address, code));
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
    described.put("in_use", radio.isInUse(address));
    described.put("plugged_in", radio.isPluggedIn(address));
    CompletableFuture<Map<String, Object>> result = new CompletableFuture<>();
    radio.onAir(
        air -> {
          described.putAll(air.faultsOf(address).describe());
          // Whatever the caller chains on must not hold the air up.
          result.completeAsync(() -> described);
        });
    return result.orTimeout(SECONDS_TO_DESCRIBE, TimeUnit.SECONDS);
  }

  private void change(Consumer<Faults> change) {
    radio.onAir(air -> air.changeFaults(address, change));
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
