package bt.api.port;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** A service that a transport's bundle may publish beside the transport. */
@ConsumerType
public interface PortFinder {
  /** The ports that are there now. None is opened: that can reset whatever is attached. */
  List<Port> ports();

  /**
   * Other settings for the same port, to try if it opens and no controller answers. The likeliest
   * comes first, and there are none for another transport's setting.
   */
  default List<String> alternatives(String spec) {
    return List.of();
  }
}
