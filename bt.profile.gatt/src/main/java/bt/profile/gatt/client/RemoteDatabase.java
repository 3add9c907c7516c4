package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.GattException;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.ProfileContext;
import bt.api.profile.Storage;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Fields;
import bt.profile.gatt.work.Steps;
import bt.profile.gatt.work.Stored;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A device's database as one link sees it: cached, checked before use, and told of changes. */
final class RemoteDatabase {
  private static final String KEY = "cache";
  private static final int HASH_SIZE = 16;
  private static final byte[] NO_HASH = {};
  private static final byte[] ROBUST_CACHING = {0x01};

  private final ProfileContext context;
  private final Requester link;
  private @Nullable Cache cache;

  /** Whether the cache is known to be right on this link. */
  private boolean checked;

  /** Whether this link gets Service Changed. */
  private boolean watching;

  private long changes;

  RemoteDatabase(ProfileContext context, Requester link) {
    this.context = context;
    this.link = link;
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

  CompletableFuture<List<RemoteService>> services() {
    Cache known = cache();
    if (known.complete) {
      return completedFuture(known.all());
    }
    return undisturbed(() -> discover(Discovery::all))
        .thenApply(
            found -> {
              known.services.clear();
              known.add(found);
              known.complete = true;
              save();
              return found;
            });
  }

  CompletableFuture<List<RemoteService>> services(UUID uuid) {
    Cache known = cache();
    if (known.complete || known.searched.contains(uuid)) {
      return completedFuture(known.primary(uuid));
    }
    return undisturbed(() -> discover(run -> run.primary(uuid)))
        .thenApply(
            found -> {
              known.add(found);
              known.searched.add(uuid);
              save();
              return found;
            });
  }

  CompletableFuture<RemoteCharacteristic> find(Optional<UUID> service, UUID uuid) {
    String place = service.map(each -> " in a service " + Types.show(each)).orElse("");
    return service
        .map(this::servicesOfAnyKind)
        .orElseGet(this::services)
        .thenApply(
            services ->
                Cache.first(services, uuid)
                    .orElseThrow(
                        () ->
                            new BluetoothException(
                                Reason.UNSUPPORTED, "it has no such characteristic" + place)));
  }

  /** Like {@link #find}, from the cache alone, and only if something vouches for that. */
  Optional<RemoteCharacteristic> recall(Optional<UUID> service, UUID uuid) {
    Cache known = cache();
    boolean vouched = checked || (known.followed && link.bearer.isTrusted());
    List<RemoteService> candidates =
        service.map(known::primary).orElse(known.complete ? known.all() : List.of());
    return vouched ? Cache.first(candidates, uuid) : Optional.empty();
  }

  /** Throws if the attribute comes from another version of the database. */
  void requireCurrent(RemoteAttribute attribute) {
    if (attribute.generation() != cache().generation) {
      throw new BluetoothException(
          Reason.INVALID, "its database has changed, so discover its services again");
    }
  }

  void handOver(ByteWriter out) {
    Fields.writeFlag(out, checked);
    Fields.writeFlag(out, watching);
    Fields.writeBytes(out, cache == null ? new byte[0] : CacheFormat.write(cache));
  }

  void takeOver(ByteReader in) {
    checked = Fields.readFlag(in);
    watching = Fields.readFlag(in);
    cache = CacheFormat.read(Fields.readBytes(in), link.bearer.peer()).orElse(null);
    checked &= cache != null;
  }

  boolean isChecked() {
    return checked;
  }

  boolean isServiceChanged(int handle) {
    return Cache.first(cache().primary(Types.GATT_SERVICE), Types.SERVICE_CHANGED)
        .filter(characteristic -> characteristic.value().handle() == handle)
        .isPresent();
  }

  /** There is a sign that the database has changed. */
  void doubt() {
    changes++;
    checked = false;
    if (cache().followed) {
      cache().followed = false;
      save();
    }
  }

  /** The link may have gained a bond, and the peer another address. */
  void securityChanged() {
    if (cache != null) {
      cache.add(CacheFormat.readdressed(cache.all(), link.bearer.peer(), cache.generation));
      save();
    }
  }

  private CompletableFuture<List<RemoteService>> servicesOfAnyKind(UUID uuid) {
    return services(uuid)
        .thenCompose(primary -> primary.isEmpty() ? services() : completedFuture(primary))
        .thenApply(found -> found.stream().filter(each -> each.uuid().equals(uuid)).toList());
  }

  private CompletableFuture<byte[]> readHash() {
    return link.askOnce(Discovery.byType(Opcode.READ_BY_TYPE, Range.ALL, Types.DATABASE_HASH))
        .thenApply(
            in -> {
              if (in.remaining() < 3 + HASH_SIZE || in.u8() != 2 + HASH_SIZE) {
                return NO_HASH;
              }
              in.skip(2);
              return in.bytes(HASH_SIZE);
            })
        .exceptionallyCompose(failure -> ifRefused(failure, NO_HASH));
  }

  private CompletableFuture<Void> reconcile(byte[] hash) {
    Cache known = cache();
    if (!Arrays.equals(hash, known.hash)) {
      cache = Cache.empty(hash);
      return completedFuture(null);
    }
    if (hash.length > 0 || (known.followed && link.bearer.isTrusted())) {
      return completedFuture(null);
    }
    // Nothing vouches for it. If it proves the same, what applications hold stays good.
    CompletableFuture<Boolean> same =
        known.complete
            ? discover(Discovery::all).thenApply(found -> found.equals(cache().all()))
            : stillHasSearched(known);
    return same.thenAccept(
        unchanged -> {
          if (!unchanged) {
            cache = Cache.empty(hash);
          }
        });
  }

  private CompletableFuture<Boolean> stillHasSearched(Cache known) {
    AtomicBoolean same = new AtomicBoolean(true);
    return Steps.whileTrue(
            List.copyOf(known.searched),
            uuid ->
                discover(run -> run.primary(uuid))
                    .thenAccept(found -> same.set(found.equals(cache().primary(uuid))))
                    .thenApply(unused -> same.get()))
        .thenApply(unused -> same.get());
  }

  /** Subscribes to Service Changed. A change just before that shows only in the hash. */
  private CompletableFuture<Void> watch() {
    return services(Types.GATT_SERVICE)
        .thenCompose(
            gatt ->
                tryWrite(
                        Cache.first(gatt, Types.SERVICE_CHANGED).flatMap(Cache::configurationOf),
                        Values.configuration(Types.INDICATE))
                    .thenCompose(
                        subscribed -> {
                          watching = subscribed;
                          // Without Service Changed, robust caching would silence notifications.
                          return tryWrite(
                              Cache.first(gatt, Types.CLIENT_FEATURES)
                                  .filter(features -> subscribed)
                                  .map(RemoteCharacteristic::value),
                              ROBUST_CACHING);
                        }))
        .thenCompose(unused -> cache().hash.length > 0 ? readHash() : completedFuture(NO_HASH))
        .thenAccept(
            hash -> {
              if (!Arrays.equals(hash, cache().hash)) {
                doubt();
              }
            });
  }

  private CompletableFuture<Boolean> tryWrite(Optional<RemoteAttribute> attribute, byte[] value) {
    return attribute.isEmpty()
        ? completedFuture(false)
        : link.askOnce(Values.writeRequest(attribute.get().handle(), value))
            .thenApply(response -> true)
            .exceptionallyCompose(failure -> ifRefused(failure, false));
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
                throw new CompletionException(Steps.cause(failure));
              }
              return value;
            });
  }

  /** Pairing may change the peer's address half-way. */
  private CompletableFuture<List<RemoteService>> discover(
      Function<Discovery, CompletableFuture<List<RemoteService>>> procedure) {
    long generation = cache().generation;
    return procedure
        .apply(new Discovery(link, generation))
        .thenApply(found -> CacheFormat.readdressed(found, link.bearer.peer(), generation));
  }

  private Cache cache() {
    if (cache == null) {
      cache =
          storage()
              .get(KEY)
              .flatMap(stored -> CacheFormat.read(stored, link.bearer.peer()))
              .orElseGet(() -> Cache.empty(NO_HASH));
    }
    return cache;
  }

  private void save() {
    if (checked) {
      cache().followed = watching && link.bearer.isTrusted();
    }
    byte[] now = CacheFormat.write(cache());
    if (now.length > Storage.VALUE_LIMIT) {
      storage().remove(KEY);
    } else {
      Stored.update(storage(), KEY, now);
    }
  }

  private Storage storage() {
    return context.storage(link.bearer.peer());
  }

  private static <T> CompletableFuture<T> ifRefused(Throwable failure, T fallback) {
    return Steps.cause(failure) instanceof GattException
            && !AttError.DATABASE_OUT_OF_SYNC.caused(failure)
        ? completedFuture(fallback)
        : failedFuture(failure);
  }
}
