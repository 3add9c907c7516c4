package bt.hci.transport;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** The host's end of a serial line to a controller. Safe on any thread. */
@ConsumerType
public interface Uart {
  /** The rate now. */
  int baud();

  /** The rate to which a chip driver should move the controller, if it can. */
  int wantedBaud();

  /**
   * The rates at which the controller may be listening, the likeliest first. The port opens at the
   * first, and the host tries the others until Reset is answered.
   */
  List<Integer> likelyBauds();

  /**
   * Changes the host's rate alone, without blocking. Packets that are sent afterwards wait for it.
   * If the result fails, the rate is as it was.
   */
  CompletableFuture<Void> setBaud(int baud);
}
