package bt.api.manage;

import bt.api.Registration;
import bt.api.adapter.Caller;
import bt.api.adapter.Event;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/** All that happens on an adapter, as plain data. The core publishes one for each adapter. */
@ProviderType
public interface Events {
  /** As {@link bt.api.adapter.Adapter#actingFor}. */
  Events actingFor(Caller caller);

  /**
   * Calls the listener with each later event, in order, on a thread that no other waits for. One
   * that falls too far behind loses the newest, and then gets {@code events-lost} with their {@code
   * count}. Needs the right to use.
   */
  Registration subscribe(Consumer<Event> listener);

  /** Reports an event, also to every adapter listener. Needs the right to administer. */
  void publish(Event event);
}
