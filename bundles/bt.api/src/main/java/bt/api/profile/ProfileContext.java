package bt.api.profile;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.SecurityLevel;
import bt.api.adapter.Adapter;
import bt.api.adapter.Event;
import bt.api.sdp.ServiceRecord;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.osgi.annotation.versioning.ProviderType;

/**
 * All that a running profile borrows from the core. When the profile stops, fails or vanishes, the
 * core releases everything that came from here, and the context goes inert.
 *
 * <p>Callbacks run, and futures complete, on the profile's thread, one at a time. Call from that
 * thread too; only {@link #execute} and {@link #call} are for other threads. A callback that throws
 * or hangs fails the profile.
 */
@ProviderType
public interface ProfileContext extends Executor {
  /** The adapter that the profile runs on. Its futures do not complete on the profile's thread. */
  Adapter adapter();

  /** The time, and timers that run on the profile's thread. */
  Scheduler scheduler();

  /** Runs the task on the profile's thread. A profile with 4,096 tasks waiting is failed. */
  @Override
  void execute(Runnable task);

  /**
   * Runs a request from an application on the profile's thread. The result fails if the profile is
   * too busy or stops first, and does not complete on the profile's thread.
   */
  <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> request);

  /**
   * The one object of this type in the profile's {@link BluetoothProfile#family family}, started by
   * the first to ask. It gets a context of its own, and stops after the last that asked for it. If
   * it fails, they all do.
   */
  <T extends RunningProfile> T shared(Class<T> type, Function<ProfileContext, T> start);

  /**
   * Declares that the object's {@link bt.api.state.Kept} fields outlive an update. Call it as the
   * profile starts. A family that keeps anything needs no {@link Handover}: the core waits for a
   * moment when no future from a context is open and no task of the profile's waits, fills the
   * object that the successor declares under the same key, and carries over which devices are
   * {@link #setConnected connected}.
   *
   * @param key one of its own within the family
   * @param state an object of the profile's own; a record or a container belongs in a field of one
   */
  <T> T keep(String key, T state);

  /** An alarm that is {@link #keep kept}, so that its deadline outlives an update. */
  default Alarm alarm(String key, Runnable action) {
    return keep(key, new Alarm(scheduler(), action));
  }

  /**
   * Accepts channels. Those of a protocol whose bundle is missing come once it is installed.
   *
   * @throws BluetoothException as {@code BUSY}, if others listen at all of the endpoint's places
   */
  Listening listen(Endpoint endpoint, Channel.Acceptor acceptor);

  /**
   * Opens a channel, first making and securing the link if need be. The acceptor is called before
   * the future completes. Fails as {@code UNSUPPORTED} if no bundle provides the protocol.
   */
  CompletableFuture<Channel> connect(Address device, Endpoint endpoint, Channel.Acceptor acceptor);

  /** Listens at {@link Endpoint#l2cap}. */
  default Registration listen(int psm, int mtu, Channel.Acceptor acceptor) {
    return listen(Endpoint.l2cap(psm).mtu(mtu), acceptor);
  }

  /** Connects to {@link Endpoint#l2cap}. */
  default CompletableFuture<Channel> connect(
      Address device, int psm, int mtu, Channel.Acceptor acceptor) {
    return connect(device, Endpoint.l2cap(psm).mtu(mtu), acceptor);
  }

  /** Listens at a {@link Endpoint#reliable} endpoint. */
  default Registration listenReliable(int psm, int mtu, Channel.Acceptor acceptor) {
    return listen(Endpoint.l2cap(psm).mtu(mtu).reliable(), acceptor);
  }

  /** Connects to a {@link Endpoint#reliable} endpoint. */
  default CompletableFuture<Channel> connectReliable(
      Address device, int psm, int mtu, Channel.Acceptor acceptor) {
    return connect(device, Endpoint.l2cap(psm).mtu(mtu).reliable(), acceptor);
  }

  /** Listens at {@link Endpoint#fixed}. */
  default Registration listenFixed(int channelId, Channel.Acceptor acceptor) {
    return listen(Endpoint.fixed(channelId), acceptor);
  }

  /** Listens at {@link Endpoint#le}. */
  default Registration listenLe(int psm, int mtu, SecurityLevel level, Channel.Acceptor acceptor) {
    return listen(Endpoint.le(psm).mtu(mtu).security(level), acceptor);
  }

  /** Connects to {@link Endpoint#le}. */
  default CompletableFuture<Channel> connectLe(
      Address device, int psm, int mtu, SecurityLevel level, Channel.Acceptor acceptor) {
    return connect(device, Endpoint.le(psm).mtu(mtu).security(level), acceptor);
  }

  /**
   * Keeps an LE link to the device: the core connects whenever it hears the device advertise. A
   * link that we made ends 5 s after its last holder and its last credit based channel.
   */
  Registration holdLeLink(Address device);

  /** Serves an SDP record. The core gives it a handle, and advertises its service classes. */
  Registration addRecord(ServiceRecord record);

  /** The device's SDP records that mention the UUID, with all their attributes. */
  CompletableFuture<List<ServiceRecord>> searchRecords(Address device, UUID uuid);

  /** Sets major service class bits (13 to 23) in the adapter's class of device. */
  Registration addServiceClassBits(int bits);

  /** Publishes a service that carries this adapter's {@link Adapter#ID id}. */
  <T> Registration publish(Class<T> type, T service);

  /**
   * Follows the services of a type that serve this adapter. The callback runs soon after this call,
   * and whenever one comes, goes or, being {@link bt.api.Watchable}, changes; changes that come
   * close together may share a call.
   */
  <T> Services<T> track(Class<T> type, Runnable changed);

  /**
   * The way to call another bundle's service, so that it cannot stall the profile.
   *
   * @param name how the log calls it, such as "the audio source com.acme.Tuner"
   */
  <S> Guarded<S> guard(S service, String name);

  /** Values that this profile keeps for the adapter. */
  Storage storage();

  /** Values that this profile keeps for a device. They reach the disk if it is bonded. */
  Storage storage(Address device);

  /** Whether the quirk list gives the device this quirk, such as {@code no-absolute-volume}. */
  boolean hasQuirk(Address device, String quirk);

  /** Says whether this profile is connected to the device, for {@link bt.api.adapter.Device}. */
  void setConnected(Address device, boolean connected);

  /**
   * Why this profile may not connect to the device now: a policy, or the limit on audio devices.
   * The core refuses such channels itself, and disconnects a profile that gets connected anyway. A
   * {@link #shared} object is refused only if all its users are, so each role must ask for itself.
   */
  Optional<BluetoothException> refusal(Address device);

  /** Reports an event to the adapter's listeners. */
  void emit(Event event);

  /**
   * Adds one to a counter in {@link Adapter#dump}, such as "malformed". Names must be constants.
   */
  void count(String counter);

  /**
   * Sends a vendor HCI command (group 0x3F), and gives what follows its Command Complete status.
   * Any status but success fails the future. A controller that does not answer within 5 s takes the
   * adapter off, as for any command.
   *
   * @param commandField the opcode's low 10 bits (OCF)
   * @param parameters at most 255 bytes
   */
  CompletableFuture<byte[]> vendorCommand(int commandField, byte[] parameters);

  /** Hears the parameters of every vendor event (code 0xFF), whichever profile it is meant for. */
  Registration onVendorEvent(Consumer<byte[]> listener);
}
