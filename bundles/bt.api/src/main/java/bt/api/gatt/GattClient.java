package bt.api.gatt;

import bt.api.Address;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Other devices' GATT services. The GATT profile publishes it while it runs.
 *
 * <p>Any thread may call, as often as it likes: a device's calls are queued and made in order. A
 * call connects if it must, agrees the MTU, and pairs or encrypts if the device asks for it. The
 * link ends a few seconds after the last call. An ATT error comes as a {@link GattException}.
 */
@ProviderType
public interface GattClient {
  /** A value to write. */
  record Write(RemoteAttribute attribute, byte[] value) {}

  /** All of the device's services, from the cache if its database has not changed. */
  CompletableFuture<List<RemoteService>> services(Address device);

  /** Its primary services with this UUID, without discovering the rest. */
  CompletableFuture<List<RemoteService>> services(Address device, UUID service);

  /** Reads the first characteristic with this UUID. */
  CompletableFuture<byte[]> read(Address device, UUID characteristic);

  /** Writes the first characteristic with this UUID, with a response if it allows one. */
  CompletableFuture<Void> write(Address device, UUID characteristic, byte[] value);

  /** Reads a whole value, however long. */
  CompletableFuture<byte[]> read(RemoteAttribute attribute);

  /** Reads whole values of one device, in one request if it can. */
  CompletableFuture<List<byte[]>> readMultiple(List<RemoteAttribute> attributes);

  /** Reads values of one device whose sizes the caller knows, as one array (Read Multiple). */
  CompletableFuture<byte[]> readJoined(List<RemoteAttribute> attributes);

  /** Writes a whole value of up to 512 bytes. */
  CompletableFuture<Void> write(RemoteAttribute attribute, byte[] value);

  /** Sends a value of up to the MTU less 3, and completes when the link has room for it. */
  CompletableFuture<Void> writeWithoutResponse(RemoteAttribute attribute, byte[] value);

  /** Writes values of one device, all or none, each checked against the device's echo. */
  CompletableFuture<Void> writeReliably(List<Write> writes);

  /** The ATT MTU of the link to the device, in bytes. A notification holds 3 fewer. */
  CompletableFuture<Integer> mtu(Address device);
}
