package bt.hci.transport;

import bt.api.Registration;
import java.io.IOException;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/** An open way to one controller. */
@ConsumerType
public interface HciPort extends Registration {
  /** Hears from the other end, on one thread at a time. */
  @ConsumerType
  interface Receiver {
    /** May block for a moment, to slow a sender that is too fast. */
    void received(HciPacket packet);

    /** The other end has gone. Called at most once, and not after the port was closed. */
    void lost(IOException cause);
  }

  /** Sends a packet, in order, without blocking. A failure goes to {@link Receiver#lost}. */
  void send(HciPacket packet);

  /** The serial line that carries the packets, if one does. */
  default Optional<Uart> uart() {
    return Optional.empty();
  }

  /** Lets the controller go, without blocking. */
  @Override
  void close();
}
