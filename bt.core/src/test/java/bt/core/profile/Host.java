package bt.core.profile;

import bt.api.Registration;
import bt.api.profile.Profile;
import java.time.Duration;
import java.util.List;

/** What runs a profile in {@link ProfileContextContract}. Each call returns when all is quiet. */
interface Host {
  /** The peer's end of an L2CAP channel. Packets are hexadecimal. */
  interface Peer {
    void send(String packet);

    /** What has come since this was last asked. */
    List<String> take();

    void close();

    boolean isOpen();
  }

  void start(Profile profile);

  void stop();

  /** Runs the step while the old version is parked. */
  void update(Profile successor, Runnable meanwhile);

  /** Whether an update that began now would have to wait. */
  boolean holdsUpAnUpdate(Profile successor);

  void settle();

  void advance(Duration time);

  /** The peer opens a channel, and takes packets of 672 bytes. */
  Peer open(int psm);

  /** The peer answers the profile's request for a channel. */
  Peer accept();

  void refuse();

  <T> Registration publish(Class<T> type, T service);

  int records();

  long counter(String name);
}
