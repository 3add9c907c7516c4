package bt.api.le;

import bt.api.Address;
import bt.api.LinkSecurity;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** The tuning of an adapter's LE links. The core publishes one for each adapter. */
@ProviderType
public interface LeLinks {
  /** The physical layers. */
  enum Phy {
    LE_1M,
    LE_2M,
    LE_CODED
  }

  /** One link at one moment. */
  @ProviderType
  interface Status {
    /** Whether we are the central, which made the link. */
    boolean isCentral();

    /** The time from one connection event to the next. */
    Duration interval();

    /** How many connection events the peripheral may sleep through. */
    int latency();

    /** How long a silence ends the link. */
    Duration supervisionTimeout();

    /** The most payload bytes that we send in one packet on the air: 27 to 251. */
    int dataLength();

    /** The one on which we send. */
    Phy phy();

    LinkSecurity security();
  }

  /** Fails if the device has no LE link. */
  CompletableFuture<Status> status(Address device);

  /**
   * Asks for new timing, in either role, and gives what the two sides settled on.
   *
   * @param minInterval from 7.5 ms
   * @param maxInterval up to 4 s
   * @param supervisionTimeout up to 32 s, and more than twice {@code (1 + latency) * maxInterval}
   */
  CompletableFuture<Status> requestTiming(
      Address device,
      Duration minInterval,
      Duration maxInterval,
      int latency,
      Duration supervisionTimeout);

  /** Asks for a physical layer in both directions, and gives what the two sides settled on. */
  CompletableFuture<Status> requestPhy(Address device, Phy phy);
}
