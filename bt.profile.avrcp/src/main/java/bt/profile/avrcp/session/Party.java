package bt.profile.avrcp.session;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.profile.avrcp.wire.BrowseType;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.Rejection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A role's part in one session. */
public interface Party {
  /** The first call, unless it is {@link #restore}. */
  void join();

  void save(ByteWriter out);

  /** Carries on from its predecessor, after the session has been restored. */
  void restore(ByteReader in);

  /** The notifications that it can send. */
  Set<EventId> events();

  /** The present value of one of its {@link #events}, as a notification carries it. */
  byte[] value(EventId event);

  /**
   * The parameters of its answer to a command, or nothing if it does not serve that command. It may
   * throw a {@link Rejection}.
   */
  Optional<byte[]> answer(PduType type, ByteReader parameters);

  /** Like {@link #answer}, on the browsing channel, which has room for this many bytes. */
  default Optional<byte[]> browse(BrowseType type, ByteReader parameters, int room) {
    return Optional.empty();
  }

  /** The browsing channel has opened or closed. */
  default void browsingChanged() {}

  /** Acts on a key, and says whether it is one of its own. */
  boolean key(PassThrough key);

  /** The peer has said which notifications it can send. Called at most once. */
  void peerOffers(Set<EventId> events);

  /** The channel has closed or the role stops. */
  void leave();

  Map<String, Object> dump();
}
