package bt.profile.avrcp.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.io.ByteReader;
import bt.profile.avrcp.transaction.Subscriptions;
import bt.profile.avrcp.wire.BrowseType;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.PduType;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** A role's part in one session. Making one sends nothing, as it may yet get kept state. */
public interface RoleHandler {
  /** The first call, unless it carries on from a predecessor. */
  void join();

  /** The peer's events that it follows. */
  Subscriptions subscriptions();

  /** The notifications that it can send. */
  Set<EventId> events();

  /** Completes when the event's {@link #value} is as fresh as it can be had in time. */
  default CompletableFuture<Void> freshen(EventId event) {
    return completedFuture(null);
  }

  /** The value of one of its {@link #events}, as a notification carries it. */
  byte[] value(EventId event);

  /**
   * The parameters of its answer to a command, or nothing if it does not serve that command. It may
   * throw a {@link Rejection}, or fail with one.
   */
  Optional<CompletableFuture<byte[]>> answer(PduType type, ByteReader parameters);

  /** Like {@link #answer}, on the browsing channel, which has room for this many bytes. */
  default Optional<byte[]> browse(BrowseType type, ByteReader parameters, int room) {
    return Optional.empty();
  }

  /** The browsing channel has opened or closed. */
  void browsingChanged();

  /** Acts on a key, and says whether it is one of its own. */
  boolean key(PassThrough key);

  /** The channel has closed or the role stops. */
  void leave();

  Map<String, Object> dump();
}
