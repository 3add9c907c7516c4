package bt.hci.transport;

import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/** A way to reach controllers, published as a service with the property {@value #SCHEME}. */
@ConsumerType
public interface Transport {
  /** The service property with the word or words before the colon in a transport setting. */
  String SCHEME = "bt.transport";

  /**
   * Opens the way to one controller. It may block, and should end when it is interrupted.
   *
   * @param spec the whole setting, such as {@code tcp:localhost:6402}
   * @throws IOException with one line that names the cause and the cure
   */
  HciPort open(String spec, HciPort.Receiver receiver) throws IOException;
}
