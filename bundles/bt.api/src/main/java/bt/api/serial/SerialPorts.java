package bt.api.serial;

import bt.api.Address;
import bt.api.Uuids;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Connects to other devices' serial ports. The profile publishes one for each adapter. An update of
 * the profile replaces this service, but not the connections that it made.
 */
@ProviderType
public interface SerialPorts {
  /** The service class of a plain serial port, 0x1101. */
  UUID SERIAL_PORT = Uuids.of(0x1101);

  /** RFCOMM channels are numbered from 1 to this. */
  int LAST_CHANNEL = 30;

  /**
   * Finds the service's channel in the device's SDP records, and connects to it. Fails as {@code
   * UNSUPPORTED} if the device has no such service.
   */
  CompletableFuture<SerialConnection> connect(Address device, UUID service);

  /**
   * Connects to a channel, first making and encrypting the link if need be. Fails as {@code
   * REFUSED} if nothing listens there, and as {@code BUSY} if we are connected to it already.
   */
  CompletableFuture<SerialConnection> connect(Address device, int channel);
}
