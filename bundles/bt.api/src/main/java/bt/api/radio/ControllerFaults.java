package bt.api.radio;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Makes one virtual controller misbehave. Safe on any thread. A change applies to all that its host
 * sends afterwards, and lasts through resets and reopening. A value that is out of range throws
 * {@link IllegalArgumentException}.
 */
@ProviderType
public interface ControllerFaults {
  /** Where packets suffer. */
  enum Place {
    /** The data that this controller sends to its peers. An L2CAP frame is dropped whole. */
    AIR,
    /** Every packet between this controller and its host, in both directions. */
    HCI
  }

  /** Starts the choice of packets and bits afresh. The seed is 0 at first. */
  void seed(long seed);

  /** Loses this share of the packets, from 0 to 1. */
  void drop(Place place, double share);

  /** Flips one bit in this share of the packets, from 0 to 1. */
  void corrupt(Place place, double share);

  /** Holds each packet back, for up to an hour. Their order stays. */
  void delay(Place place, Duration delay);

  /** While stalled, packets wait. */
  void stall(Place place, boolean stalled);

  /** Limits the data that it sends on all its links together. 0 is no limit. */
  void limitAirRate(int bytesPerSecond);

  /** Its transport is lost, and cannot be opened until {@link #plugIn}. */
  void unplug();

  /** Lets its transport be opened again. */
  void plugIn();

  /**
   * Out of range, its links end with Connection Timeout, and it neither hears nor is heard: pages
   * time out.
   */
  void setInRange(boolean inRange);

  /** Sends its host one Hardware Error event with this code, from 0 to 255. */
  void hardwareError(int code);

  /** Ends every fault. */
  void clear();

  /** Its faults, and how many packets they have hit, as strings, numbers, booleans and maps. */
  CompletableFuture<Map<String, Object>> describe();
}
