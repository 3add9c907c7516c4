package bt.api.gatt;

import bt.api.Registration;
import bt.api.Watchable;
import java.util.List;
import java.util.UUID;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to put a service in the GATT database, and withdraw it to take it out, also on live
 * links. Its methods must give the same objects for as long as it is published.
 */
@ConsumerType
public interface GattService extends Watchable {
  /** A primary service of these characteristics. */
  static GattService of(UUID uuid, Characteristic... characteristics) {
    List<Characteristic> members = List.of(characteristics);
    return new GattService() {
      @Override
      public UUID uuid() {
        return uuid;
      }

      @Override
      public List<Characteristic> characteristics() {
        return members;
      }
    };
  }

  UUID uuid();

  /** In the order in which they enter the database. */
  List<Characteristic> characteristics();

  /** A service that is not primary is found only through one that includes it. */
  default boolean isPrimary() {
    return true;
  }

  /** Other published services that this one includes, while they are there. */
  default List<UUID> includes() {
    return List.of();
  }

  /** Follows the characteristics. There is no need to override it. */
  @Override
  default Registration watch(Runnable watcher) {
    List<Registration> watches =
        characteristics().stream().map(each -> each.watch(watcher)).toList();
    return () -> watches.forEach(Registration::close);
  }
}
