package bt.core.adapter;

import bt.api.Registration;
import bt.api.adapter.Caller;
import bt.api.adapter.Event;
import bt.api.adapter.Right;
import bt.api.manage.Events;
import bt.core.adapter.context.EventDispatcher;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * An adapter's events as one caller has them.
 *
 * @param owner stands for the bundle's use of the service, which its subscriptions do not outlive
 */
record EventsView(EventDispatcher events, Object owner, Supplier<Caller> caller)
    implements Events, Registration {
  @Override
  public Events actingFor(Caller other) {
    return new EventsView(events, owner, () -> AdapterView.narrowed(caller.get(), other));
  }

  @Override
  public Registration subscribe(Consumer<Event> listener) {
    caller.get().require(Right.USE);
    return events.subscriptions.add(owner, listener);
  }

  @Override
  public void publish(Event event) {
    caller.get().require(Right.ADMINISTER);
    events.publish(event);
  }

  @Override
  public void close() {
    events.subscriptions.removeAllOf(owner);
  }
}
