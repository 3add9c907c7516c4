package bt.core.adapter;

import bt.api.Registration;
import bt.api.adapter.Caller;
import bt.api.adapter.Event;
import bt.api.adapter.Right;
import bt.api.manage.Events;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * An adapter's events as one caller has them.
 *
 * @param owner stands for the bundle's use of the service, which its subscriptions do not outlive
 */
record EventsView(
    Subscriptions subscriptions, Consumer<Event> sink, Object owner, Supplier<Caller> caller)
    implements Events, Registration {
  @Override
  public Events actingFor(Caller other) {
    return new EventsView(
        subscriptions, sink, owner, () -> AdapterView.narrowed(caller.get(), other));
  }

  @Override
  public Registration subscribe(Consumer<Event> listener) {
    caller.get().require(Right.USE);
    return subscriptions.add(owner, listener);
  }

  @Override
  public void publish(Event event) {
    caller.get().require(Right.ADMINISTER);
    sink.accept(event);
  }

  @Override
  public void close() {
    subscriptions.removeAllOf(owner);
  }
}
