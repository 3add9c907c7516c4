package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.GattException;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.api.profile.ProfileContext;
import bt.api.profile.Storage;
import bt.api.state.Kept;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.common.Futures;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A device's database as one link sees it: cached, checked before use, and told of changes. */
final class RemoteDatabase {
  private static final String KEY = "cache";
  private static final int HASH_SIZE = 16;
  private static final byte[] NO_HASH = {};
  private static final byte[] INDICATIONS = Types.configuration(Types.INDICATE);
  private static final byte[] ROBUST_CACHING = {0x01};
  private static final Optional<UUID> GATT = Optional.of(Types.GATT_SERVICE);

  private final ProfileContext context;
  private final AttBearer bearer;
  private final Requester link;
  private @Kept @Nullable Cache cache;

  /** Whether the cache is known to be right on this link. */
  private @Kept boolean checked;

  /** Whether this link gets Service Changed. */
  private @Kept boolean watching;

  private long changes;

  RemoteDatabase(ProfileContext context, AttBearer bearer, Requester link) {
    this.context = context;
    this.bearer = bearer;
    this.link = link;
  }

  static Optional<RemoteAttribute> configurationOf(RemoteCharacteristic characteristic) {
    return characteristic.descriptors().stream()
        .filter(descriptor -> descriptor.uuid().equals(Types.CLIENT_CONFIGURATION))
        .findFirst();
  }

  /** Makes sure that the cache is right, and that the device will say when it no longer is. */
  CompletableFuture<Void> check() {
    if (checked) {
      return completedFuture(null);
    }
    return undisturbed(() -> readHash().thenCompose(this::reconcile).thenCompose(unused -> watch()))
        .thenRun(
            () -> {
              checked = true;
              save();
            });
  }

  /** The primary services of one UUID or, without one, every service. */
  CompletableFuture<List<RemoteService>> services(Optional<UUID> search) {
    if (cache().knows(search)) {
      return completedFuture(cache().get(search));
    }
    return undisturbed(() -> discover(search))
        .thenApply(
            found -> {
              cache().put(search, found);
              save();
              return found;
            });
  }

  CompletableFuture<RemoteCharacteristic> find(Optional<UUID> service, UUID uuid) {
    String lack =
        "it has no such characteristic"
            + service.map(each -> " in a service " + Types.show(each)).orElse("");
    return services(service)
        .thenCompose(found -> found.isEmpty() ? secondary(service) : completedFuture(found))
        .thenApply(
            found ->
                first(found, uuid)
                    .orElseThrow(() -> new BluetoothException(Reason.UNSUPPORTED, lack)));
  }

  /** Like {@link #find}, from the cache alone, and only if something vouches for that. */
  Optional<RemoteCharacteristic> recall(Optional<UUID> service, UUID uuid) {
    boolean vouched = (checked || isFollowed()) && cache().knows(service);
    return vouched ? first(cache().get(service), uuid) : Optional.empty();
  }

  /** Throws if the attribute comes from another version of the database. */
  void requireCurrent(RemoteAttribute attribute) {
    if (attribute.generation() != cache().generation()) {
      throw new BluetoothException(
          Reason.INVALID, "its database has changed, so discover its services again");
    }
  }

  boolean isChecked() {
    return checked;
  }

  boolean isServiceChanged(int handle) {
    return own(Types.SERVICE_CHANGED).filter(found -> found.value().handle() == handle).isPresent();
  }

  /** There is a sign that the database has changed. */
  void doubt() {
    changes++;
    checked = false;
    if (cache().isFollowed()) {
      cache().setFollowed(false);
      save();
    }
  }

  /** The link may have gained a bond, and the peer another address. */
  void securityChanged() {
    if (cache != null) {
      cache.readdress(bearer.peer());
      save();
    }
  }

  /** What was found while the database changed is worthless, and so is the failure to find it. */
  <T> CompletableFuture<T> undisturbed(Supplier<CompletableFuture<T>> work) {
    long before = changes;
    return work.get()
        .handle(
            (value, failure) -> {
              if (changes != before) {
                throw new GattException(
                    AttError.DATABASE_OUT_OF_SYNC.code(), "its database keeps changing");
              }
              if (failure != null) {
                throw new CompletionException(Futures.cause(failure));
              }
              return value;
            });
  }

  /** They are found only through the services that include them. */
  private CompletableFuture<List<RemoteService>> secondary(Optional<UUID> service) {
    return services(Optional.empty())
        .thenApply(
            all -> all.stream().filter(it -> service.equals(Optional.of(it.uuid()))).toList());
  }

  private CompletableFuture<byte[]> readHash() {
    return link.askOnce(Discovery.request(Opcode.READ_BY_TYPE, Range.ALL, Types.DATABASE_HASH))
        .thenApply(
            in -> {
              if (in.remaining() < 3 + HASH_SIZE || in.u8() != 2 + HASH_SIZE) {
                return NO_HASH;
              }
              in.skip(2);
              return in.bytes(HASH_SIZE);
            })
        .exceptionallyCompose(Futures.recover(RemoteDatabase::isRefusal, NO_HASH));
  }

  private CompletableFuture<Void> reconcile(byte[] hash) {
    if (!keepIf(cache().hasHash(hash), hash) || hash.length > 0 || isFollowed()) {
      return completedFuture(null);
    }
    // Nothing vouches for it. If it proves the same, what applications hold stays good.
    return Futures.whileTrue(
        cache().searches(),
        search ->
            discover(search).thenApply(found -> keepIf(found.equals(cache().get(search)), hash)));
  }

  private boolean keepIf(boolean unchanged, byte[] hash) {
    cache = unchanged ? cache : Cache.empty(hash);
    return unchanged;
  }

  /** Subscribes to Service Changed. A change just before that shows only in the hash. */
  private CompletableFuture<Void> watch() {
    return services(GATT)
        .thenApply(unused -> own(Types.SERVICE_CHANGED).flatMap(RemoteDatabase::configurationOf))
        .thenCompose(configuration -> tryWrite(configuration, INDICATIONS))
        .thenAccept(subscribed -> watching = subscribed)
        // Without Service Changed, robust caching would silence notifications.
        .thenApply(unused -> own(Types.CLIENT_FEATURES).filter(features -> watching))
        .thenCompose(
            features -> tryWrite(features.map(RemoteCharacteristic::value), ROBUST_CACHING))
        .thenCompose(unused -> cache().hasHash(NO_HASH) ? completedFuture(NO_HASH) : readHash())
        .thenAccept(
            hash -> {
              if (!cache().hasHash(hash)) {
                doubt();
              }
            });
  }

  /** A characteristic of the device's GATT service. */
  private Optional<RemoteCharacteristic> own(UUID uuid) {
    return first(cache().get(GATT), uuid);
  }

  private CompletableFuture<Boolean> tryWrite(Optional<RemoteAttribute> attribute, byte[] value) {
    return attribute.isEmpty()
        ? completedFuture(false)
        : link.askOnce(Opcode.pdu(Opcode.WRITE).u16(attribute.get().handle()).bytes(value))
            .thenApply(response -> true)
            .exceptionallyCompose(Futures.recover(RemoteDatabase::isRefusal, false));
  }

  /** Pairing may change the peer's address half-way. */
  private CompletableFuture<List<RemoteService>> discover(Optional<UUID> search) {
    return new Discovery(link, bearer.peer(), cache().generation())
        .run(search)
        .thenApply(
            found -> found.stream().map(it -> cache().readdressed(it, bearer.peer())).toList());
  }

  /** Only the bond's key shows that it is the device which owes us word of changes. */
  private boolean isFollowed() {
    return cache().isFollowed() && bearer.isTrusted();
  }

  private Cache cache() {
    if (cache == null) {
      cache =
          storage().get(KEY).map(stored -> Cache.read(stored, bearer.peer())).orElseGet(Cache::new);
    }
    return cache;
  }

  private void save() {
    if (checked) {
      cache().setFollowed(watching && bearer.isTrusted());
    }
    byte[] now = cache().toBytes();
    if (now.length > Storage.VALUE_LIMIT) {
      storage().remove(KEY);
    } else {
      storage().put(KEY, now);
    }
  }

  private Storage storage() {
    return context.storage(bearer.peer());
  }

  private static Optional<RemoteCharacteristic> first(List<RemoteService> services, UUID uuid) {
    return services.stream()
        .flatMap(service -> service.characteristics().stream())
        .filter(characteristic -> characteristic.uuid().equals(uuid))
        .findFirst();
  }

  private static boolean isRefusal(Throwable failure) {
    return Futures.cause(failure) instanceof GattException
        && !AttError.DATABASE_OUT_OF_SYNC.caused(failure);
  }
}
