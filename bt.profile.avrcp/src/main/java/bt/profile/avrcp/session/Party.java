package bt.profile.avrcp.session;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.PduType;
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

  /** The parameters of its answer to a command, or nothing if it does not serve that command. */
  Optional<byte[]> answer(PduType type, ByteReader parameters);

  /** Acts on a key, and says whether it is one of its own. */
  boolean key(PassThrough key);

  /** The peer has said which notifications it can send. Called at most once. */
  void peerOffers(Set<EventId> events);

  /** The channel has closed or the role stops. */
  void leave();

  Map<String, Object> dump();
}
