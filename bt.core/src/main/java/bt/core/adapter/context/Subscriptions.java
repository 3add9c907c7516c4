package bt.core.adapter.context;

import bt.api.Registration;
import bt.api.adapter.Event;
import bt.core.runtime.Callbacks;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Those who subscribe to an adapter's events, and what each has lost. Safe on any thread. */
public final class Subscriptions {
  /** No more than {@link Callbacks} queues, so that every loss is counted here. */
  static final int BACKLOG = 1024;

  private final Callbacks callbacks;
  private final List<Subscription> all = new CopyOnWriteArrayList<>();

  Subscriptions(Callbacks callbacks) {
    this.callbacks = callbacks;
  }

  public Registration add(Object owner, Consumer<Event> listener) {
    Subscription subscription = new Subscription(owner, listener);
    all.add(subscription);
    return () -> all.remove(subscription);
  }

  public void removeAllOf(Object owner) {
    all.removeIf(subscription -> subscription.owner.equals(owner));
  }

  void offer(Event event) {
    all.forEach(subscription -> subscription.offer(event));
  }

  private final class Subscription {
    private final Object owner;
    private final Consumer<Event> listener;
    private int waiting;
    private long lost;

    Subscription(Object owner, Consumer<Event> listener) {
      this.owner = owner;
      this.listener = listener;
    }

    synchronized void offer(Event event) {
      if (waiting == BACKLOG) {
        lost++;
      } else {
        waiting++;
        callbacks.call(this, unused -> deliver(event));
      }
    }

    private void deliver(Event event) {
      noteTaken();
      if (all.contains(this)) {
        listener.accept(event);
      }
    }

    private synchronized void noteTaken() {
      if (--waiting == 0 && lost > 0) {
        offer(Event.of("events-lost").with("count", lost));
        lost = 0;
      }
    }
  }
}
