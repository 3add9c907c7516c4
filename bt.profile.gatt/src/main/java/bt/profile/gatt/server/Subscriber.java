package bt.profile.gatt.server;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.profile.gatt.att.Types;
import java.util.concurrent.CompletableFuture;

/** One client's subscription to one characteristic, and how far behind it is. */
final class Subscriber {
  /** The most values that wait for it. Once reached, it is full until half have gone. */
  static final int LIMIT = 64;

  final Session session;

  private final Feed feed;
  private int waiting;
  private boolean full;
  private boolean lagging;

  Subscriber(Feed feed, Session session) {
    this.feed = feed;
    this.session = session;
  }

  Topic topic() {
    return feed.topic;
  }

  int handle() {
    return feed.handle;
  }

  /** A client that asks for both gets indications. */
  boolean indicates() {
    return (session.state.configuration(feed.topic) & Types.INDICATE) != 0;
  }

  boolean isFull() {
    return full;
  }

  /** Whether the feed has given up waiting for it, until it has caught up. */
  boolean isLagging() {
    return lagging;
  }

  void leaveBehind() {
    lagging = true;
  }

  /** Queues a value, in place of the oldest if need be. */
  CompletableFuture<Void> add(byte[] value, Runnable dropped) {
    if (waiting == LIMIT) {
      waiting--;
      dropped.run();
      session.sender.discard(this, 1, new BluetoothException(Reason.BUSY, "it is too far behind"));
    }
    full |= ++waiting == LIMIT;
    CompletableFuture<Void> done = new CompletableFuture<>();
    session.sender.add(new Sender.Value(this, value, done));
    return done;
  }

  /** One of its values has left the queue. */
  void left() {
    waiting--;
    lagging &= waiting > 0;
    if (full && waiting <= LIMIT / 2) {
      full = false;
      feed.pumpSoon();
    }
  }

  void end() {
    session.sender.discard(
        this, LIMIT, new BluetoothException(Reason.NOT_READY, "its subscription has ended"));
  }
}
